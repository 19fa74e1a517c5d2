import { ElementStore } from '../../core/state/element-store.js';
import type { Problem } from '../../core/problem.js';
import { Replica } from '../../core/state/replica.js';
import type { GuessSummary, Screen, StoredElement } from '../../core/state/types.js';
import type { AnswersBlock, GroupHeader, Source } from '../formats/changelog.js';
import { headerOfStub, proofOfStub, type Stub } from '../formats/stub.js';
import { PricedScreen, ProofState, type SavedProof } from './proof-state.js';

const TAKES_ALL: Screen = { mayStore: () => true, turnsDownItems: () => false };
/** About what a group's guesses and its smallest replica cost. */
const BYTES = { guesses: 3000, replica: 25_000 };

/** A group as one transaction left it. */
export interface SavedGroup {
  readonly header: GroupHeader;
  readonly elements: readonly StoredElement[];
  readonly sources: Map<string, Source>;
  readonly rows: Map<string, string>;
  readonly guesses: readonly GuessSummary[];
  readonly blocks: ReadonlyMap<number, AnswersBlock>;
  readonly answer: readonly string[];
  readonly bicriteria: readonly string[];
  readonly proof?: SavedProof;
}

export interface ReplicaSetting {
  /** It may take a while, so it is asked only for a new epoch or new prices. */
  readonly problem: () => Problem;
  /** It can give the replica up. */
  readonly mayBuild?: () => boolean;
  /** False if this member has the references in another order than the solver, whose prices go by that. */
  readonly readsPrices?: boolean;
}

/** One group's records, as far as the changelog has been read. */
export class GroupState {
  header: GroupHeader | undefined;
  elements = new ElementStore();
  /** By id, in a table or a window. */
  sources = new Map<string, Source>();
  /** By id, the whole rows as JSON, where the solver keeps them. */
  rows = new Map<string, string>();
  guesses = new Map<number, GuessSummary>();
  blocks = new Map<number, AnswersBlock>();
  /** It lags the records until `updateReplica` has run, which only makes the screen forward more. */
  sets: Replica | undefined;
  /** The ids whose elements a restore had no room for, each with the lowest exponent that holds it. */
  cut: Map<string, number> | undefined;
  /** How busy it has lately been in this member's input. */
  records = 0;
  /** Set while this member holds no elements of it. A table's ids stay, since a delete names no group. */
  private dropped: { readonly keepsIds: boolean; readonly bytesPerElement: number } | undefined;
  /** The header that the replica was last brought up to. */
  replicaHeader: GroupHeader | undefined;
  /** Undefined unless the group is proved. */
  private proof: ProofState | undefined;
  /** Its prices as of the replica's header. Null if their records do not add up. */
  private priced: PricedScreen | null | undefined;
  /** While those wait for markers, the input partitions that have sent theirs. */
  private tallied: readonly number[] | null | undefined;
  /** An element below this order is in the replica already, though its record may be written again. */
  private replicaEnd = 0;
  /** It may still list elements that have gone since. */
  private notInReplica: StoredElement[] = [];

  constructor(
    readonly name: string,
    readonly partition: number,
  ) {}

  /** For a freed group that returns. */
  static fromStub(name: string, stub: Stub): GroupState {
    const [group, entry] = [new GroupState(name, stub.partition), proofOfStub(stub)];
    group.header = headerOfStub(stub);
    if (entry) group.openProof().entry = entry;
    return group;
  }

  /** Its header must be a freed group's. */
  get stub(): Stub {
    const { sequence, solutionParts, freedAsOf, epoch, nextOrder } = this.header!;
    const [{ partition }, proofVersion] = [this, this.proof?.entry?.version];
    return { partition, sequence, solutionParts, asOf: freedAsOf!, epoch: epoch!.number, nextOrder, proofVersion };
  }

  get isDropped(): boolean {
    return this.dropped !== undefined;
  }

  get replica(): Screen {
    return this.sets ?? TAKES_ALL;
  }

  /** What its copy takes, or would take again. */
  get roughBytes(): number {
    const { dropped, elements, header } = this;
    const held = dropped ? dropped.bytesPerElement * (header?.elements ?? 0) : elements.roughBytes + this.rowBytes;
    return held + BYTES.guesses + (this.sets ? BYTES.replica : 0);
  }

  /** What live input is held to. Without one, everything is forwarded. */
  get screen(): Screen | undefined {
    return this.priced === undefined ? this.replica : (this.priced ?? undefined);
  }

  /** True if some input partition has yet to be reviewed for it. */
  get awaitsReview(): boolean {
    return this.replicaHeader?.epoch?.isReviewed === false || Boolean(this.tallied);
  }

  openProof(): ProofState {
    return (this.proof ??= new ProofState());
  }

  /** True if the screen must watch this id. */
  holds(id: string): boolean {
    return this.elements.get(id) !== undefined || this.sources.has(id);
  }

  heldIds(): string[] {
    return [...new Set([...this.elements.list().map(({ id }) => id), ...this.sources.keys()])];
  }

  setElement(id: string, element: StoredElement | null, source?: Source): void {
    if (this.dropped?.keepsIds === false) return;
    this.cut?.delete(id);
    if (this.elements.get(id)) this.elements.remove(id);
    const former = this.sources.get(id);
    if (!source) this.sources.delete(id);
    // A new epoch writes elements again. Their messages are the same, and need no second look back.
    else if (source.offset !== former?.offset || source.partition !== former.partition) this.sources.set(id, source);
    if (!element || this.dropped) return;
    this.elements.add(element);
    // The follower may read far before it updates the replica, and must not hold every element that was ever stored.
    if (this.sets && element.order >= this.replicaEnd && this.notInReplica.push(element) > 2 * this.elements.size)
      this.notInReplica = this.notInReplica.filter((one) => this.has(one));
  }

  /** The row of an element that was cut keeps only its key, for the solver to delete. */
  setRow(id: string, json: string | undefined): void {
    if (json === undefined || this.dropped) this.rows.delete(id);
    else this.rows.set(id, this.cut?.has(id) ? '' : json);
  }

  lacksRow(id: string): boolean {
    return !this.rows.get(id) && this.elements.get(id) !== undefined;
  }

  forget(id: string, lowestExponent: number): void {
    this.setElement(id, null);
    (this.cut ??= new Map()).set(id, lowestExponent);
    this.setRow(id, this.rows.get(id));
  }

  dropReplica(): void {
    this.sets = undefined;
    this.notInReplica = [];
    this.replicaEnd = 0;
  }

  /** Keeps the header, the answers and the proof, which reviews and a restore go by. */
  drop({ keepsIds }: { keepsIds: boolean }): void {
    const { elements } = this;
    this.dropped ??= { keepsIds, bytesPerElement: (elements.roughBytes + this.rowBytes) / Math.max(1, elements.size) };
    this.dropReplica();
    this.elements = new ElementStore();
    this.rows = new Map();
    this.guesses = new Map();
    this.cut = undefined;
    if (!keepsIds) this.sources = new Map();
  }

  /** Undoes `drop`, from a fresh read up to the same offset. */
  refill({ elements, sources, rows, guesses, blocks, cut }: GroupState): void {
    if (!this.dropped?.keepsIds) this.sources = sources;
    [this.elements, this.rows, this.guesses, this.blocks, this.cut] = [elements, rows, guesses, blocks, cut];
    this.dropped = undefined;
  }

  /** A new epoch gets a new replica, which takes the old one's place once it is whole. */
  *updateReplica({ problem, mayBuild = () => true, readsPrices = true }: ReplicaSetting): Generator<void> {
    const { header } = this;
    const kept = (header?.epoch?.number ?? 0) === (this.replicaHeader?.epoch?.number ?? 0) ? this.sets : undefined;
    const isWanted = (): boolean => (kept ? this.sets === kept : !this.dropped && !this.cut?.size && mayBuild());
    this.sets = isWanted() ? yield* this.extend(problem, kept, isWanted) : undefined;
    if (!this.sets) this.dropReplica();
    this.replicaHeader = header;
    if (this.proof) this.updatePrices(problem, readsPrices ? this.proof.snapshot() : undefined);
  }

  /** The replica's epoch, if that still needs a review of this input partition. */
  epochToReview(inputPartition: number): number | undefined {
    const { epoch, history } = this.replicaHeader ?? {};
    return epoch && !epoch.isReviewed && history?.reviewedEpochs[inputPartition] !== epoch.number
      ? epoch.number
      : undefined;
  }

  /** The prices that still need this input partition's tally. */
  pricesToTally(inputPartition: number): PricedScreen | undefined {
    return (this.tallied?.includes(inputPartition) === false && this.priced) || undefined;
  }

  listGuesses(): GuessSummary[] {
    return [...this.guesses.values()].sort((a, b) => a.from - b.from);
  }

  /** Undefined if the records do not add up: some are lost, a tombstone was missed, or a transaction is half read. */
  snapshot(): SavedGroup | undefined {
    const { header } = this;
    const elements = this.elements.list().sort((a, b) => a.order - b.order);
    const [answer, bicriteria] = (['answer', 'bicriteria'] as const).map((list) => {
      const orders = new Set([...this.blocks.values()].flatMap((block) => block[list]));
      return elements.filter(({ order }) => orders.has(order)).map(({ id }) => id);
    }) as [string[], string[]];
    const proof = this.proof?.snapshot();
    const addsUp =
      !this.dropped &&
      (!this.proof || proof) &&
      header?.elements === elements.length &&
      header.guesses === this.guesses.size &&
      header.answerSize === answer.length &&
      header.bicriteriaSize === bicriteria.length;
    if (!addsUp) return undefined;
    return {
      header,
      elements,
      sources: new Map([...this.sources].filter(([id]) => this.elements.get(id))),
      rows: new Map(this.rows),
      guesses: this.listGuesses(),
      blocks: new Map(this.blocks),
      answer,
      bicriteria,
      proof,
    };
  }

  /** Judged by one of them. */
  private get rowBytes(): number {
    return this.rows.size * (this.rows.values().next().value?.length ?? 0);
  }

  private *extend(
    problemOf: () => Problem,
    kept: Replica | undefined,
    isWanted: () => boolean,
  ): Generator<void, Replica | undefined> {
    const { header } = this;
    const ofEpoch = (problem: Problem): Problem => ({ ...problem, target: header?.epoch?.target ?? problem.target });
    const replica = kept ?? new Replica(ofEpoch(problemOf()), this.elements);
    if (header) replica.lowerCeiling(header.ceiling);
    const added = (kept ? this.notInReplica : this.elements.list()).sort((a, b) => a.order - b.order);
    this.notInReplica = [];
    this.replicaEnd = Math.max(this.replicaEnd, (added.at(-1)?.order ?? -1) + 1);
    for (const element of added) {
      if (this.has(element)) replica.add(element);
      yield;
      if (!isWanted()) return undefined;
    }
    return replica;
  }

  private updatePrices(problemOf: () => Problem, saved: SavedProof | undefined): void {
    this.tallied = saved?.entry.tallied;
    if (!saved) this.priced = null;
    else if (saved.prices !== this.priced?.prices || !saved.prices)
      this.priced = saved.prices && new PricedScreen(problemOf(), saved.prices, this);
  }

  private has(element: StoredElement): boolean {
    return this.elements.get(element.id) === element;
  }
}
