import type { Prices } from '../../core/bounds/prices.js';
import type { Tally } from '../../core/bounds/histogram.js';
import type { Element } from '../../core/element.js';
import type { Engine } from '../../core/engine.js';
import type { SavedProof } from '../follower/proof-state.js';
import type { Candidate, PriceMarker } from '../formats/candidate.js';
import type { ChangelogEntry } from '../formats/changelog.js';
import { decodeTally, encodePrices, encodeTally, type PricesPart, type ProofEntry } from '../formats/proof.js';
import type { Context } from '../runtime/context.js';
import { recordLimit } from '../topics/topics.js';
import { OVERFLOW_NOTE, UNCOUNTABLE_NOTE } from './notes.js';

const MAX_PART_BYTES = 256 * 1024;
/** Once its passes have ended, a bound serves until the gap is this many times as wide. */
const WIDENING = 1.25;

/**
 * Takes one group's engine through rounds of `prove`. Prices go out through the changelog, and each input partition's
 * owner answers with its bargains and a marker. From then on its screen forwards whatever those prices must count.
 */
export class GroupProof {
  /** It never repeats, so that a late marker cannot pass for one of later prices. */
  version: number;
  /** Every version includes the list of the present bound, so that screens go on heeding that. */
  private prices: Prices | undefined;
  /** By input partition, while a round waits for its markers. A takeover begins another round. */
  private tallies: Map<number, Tally> | undefined;
  private pricedEpoch: number | undefined;
  /** The narrowest gap since the passes ended, if they have. */
  private provedGap = Infinity;
  private reason: string | undefined;
  private unsavedParts: PricesPart[] = [];
  private parts: number;
  private savedParts: number;
  private savedEntry: string;
  private publishedLimit: number | undefined;

  constructor(
    private readonly context: Context,
    private readonly group: string,
    private readonly engine: Engine,
    saved: SavedProof | undefined,
  ) {
    this.version = saved?.entry.version ?? 0;
    this.prices = saved?.prices;
    this.parts = this.savedParts = saved?.entry.parts ?? 0;
    this.savedEntry = JSON.stringify(saved?.entry ?? this.entry);
    const { bound, reason } = saved?.entry ?? {};
    // An owner that does not prove counts nothing, so it must leave no bound behind.
    if (!engine.problem.prove) this.giveUp();
    else if (!bound || !this.prices) engine.proof.discard((this.reason = reason ?? undefined));
    else engine.proof.restore({ ...bound, lists: [this.prices.lists[bound.list]!], tally: decodeTally(bound.tally) });
    this.publishedLimit = bound && !engine.problem.prove ? NaN : engine.proof.bound.limit;
  }

  /** True if it is time for new prices, as of the last refresh. */
  get isDue(): boolean {
    const { proof, epoch } = this.engine;
    const mayTighten =
      this.provedGap < Infinity
        ? proof.gap > WIDENING * this.provedGap
        : epoch !== this.pricedEpoch || (this.reason === undefined && !proof.isStalled);
    return proof.isWanted && !this.isWaiting && mayTighten && proof.isPossible;
  }

  get isWaiting(): boolean {
    return this.tallies !== undefined;
  }

  *price(): Generator<void> {
    const prices = yield* this.engine.proof.priceSteps(this.version + 1);
    if (!prices) return;
    this.pricedEpoch = this.engine.epoch;
    this.provedGap = Infinity;
    const parts = encodePrices(prices, Math.min(MAX_PART_BYTES, recordLimit(this.context.topics.changelog) >> 1));
    if (!parts) return this.giveUp(OVERFLOW_NOTE);
    this.version = prices.version;
    this.prices = prices;
    this.unsavedParts = parts;
    this.parts = parts.length;
    this.tallies = new Map();
  }

  /**
   * Hears of a candidate before it is offered. True if the proof must be saved with it. A review's candidates are counted
   * already, and so is a stored element's repeat, unless `isAnew`.
   */
  count(element: Element, { inputPartition, isReview }: Candidate, isAnew: boolean): boolean {
    const { proof } = this.engine;
    if (isReview || !proof.isActive) return false;
    // Prices that only fetched what a limit called for need no keeping up.
    if (!proof.isWanted) this.giveUp();
    // A marker that is yet to come speaks for all that its partition forwarded before it.
    else proof.witness(element, isAnew, this.tallies?.has(inputPartition) === false);
    return true;
  }

  /** True if the round has ended. */
  mark({ version, inputPartition, inputPartitions, tally }: PriceMarker): boolean {
    const { tallies } = this;
    if (!tallies || version !== this.version) return false;
    if (tally === null) {
      this.giveUp(UNCOUNTABLE_NOTE);
      return true;
    }
    tallies.set(inputPartition, decodeTally(tally));
    for (let partition = 0; partition < inputPartitions; partition++) if (!tallies.has(partition)) return false;
    this.engine.proof.accept(version, [...tallies.values()]);
    this.tallies = this.reason = undefined;
    return true;
  }

  /** Drops the bound and the prices. With a reason, it tries again only in another epoch. */
  giveUp(reason?: string): void {
    this.engine.proof.discard((this.reason = reason));
    this.prices = this.tallies = undefined;
    this.provedGap = Infinity;
    this.unsavedParts = [];
    this.parts = 0;
  }

  /** To be called after each refresh. */
  noteGap(): void {
    const { proof, epoch, needsRebuild } = this.engine;
    const hasEnded = !this.isWaiting && epoch === this.pricedEpoch && !needsRebuild && proof.isStalled;
    if (hasEnded) this.provedGap = Math.min(this.provedGap, proof.gap);
  }

  /** True once for each change of the bound. */
  takeMove(): boolean {
    const former = this.publishedLimit;
    this.publishedLimit = this.engine.proof.bound.limit;
    return this.publishedLimit !== former;
  }

  takeChanges(): ChangelogEntry[] {
    const { entry, group, parts, unsavedParts } = this;
    const changes: ChangelogEntry[] = unsavedParts.map((value, part) => ({
      kind: 'prices',
      key: [group, part],
      value,
    }));
    for (let part = parts; part < this.savedParts; part++)
      changes.push({ kind: 'prices', key: [group, part], value: null });
    const text = JSON.stringify(entry);
    if (text !== this.savedEntry) changes.push({ kind: 'proof', key: [group], value: entry });
    this.unsavedParts = [];
    this.savedParts = parts;
    this.savedEntry = text;
    return changes;
  }

  private get entry(): ProofEntry {
    const { version, parts, prices, tallies, reason = null } = this;
    const saved = this.engine.proof.save()?.bound;
    const bound = saved && {
      list: prices!.lists.indexOf(saved.lists[0]!),
      isWhole: saved.isWhole,
      tally: encodeTally(saved.tally),
    };
    return { version, parts, tallied: tallies ? [...tallies.keys()] : null, bound: bound ?? null, reason };
  }
}
