import { totalWeight, type Element } from '../element.js';
import { countsOf, roomIn, type Limit } from '../rules/parts.js';
import { entriesOf } from '../search/entries.js';
import { Goal } from '../search/goal.js';
import { runToEnd, type Steps } from '../search/steps.js';
import type { CoverState } from '../state/cover-state.js';
import { isExcluded } from '../state/id-lists.js';
import type { Refresher } from '../state/refresher.js';
import type { Bound } from './gap.js';
import type { Tally } from './histogram.js';
import { PricePass } from './price-pass.js';
import { pricePool, type PricedPool } from './price-pool.js';
import { ELEMENTS_PER_STEP, type Prices } from './prices.js';
import type { SavedBound, SavedProof } from './saved-proof.js';
import { StallWatch } from './stall.js';
import { Counter } from './tally.js';

/** Arithmetic steps for one price list: before a pass, and where nobody asked for a bound. */
const WORK = { asked: 1.5e8, unasked: 3e7 };
/** With more, the work of a bound that nobody asked for buys a loose one, and setting it up takes far longer. */
const MOST_ENTRIES_UNASKED = 500_000;
/** A pass keeps this many elements for each one chosen. Those of earlier passes stay while twice as many would. */
const KEPT = { perChosen: 15, least: 100, generosity: 2 };

/**
 * An engine's bound, by column generation. Each round is `priceSteps`, a `PricePass` over all elements, `storeBargain`
 * for what that kept, and `accept` for its tally. Elements offered meanwhile or later are counted too, so it stays true.
 */
export class Proof<Payload = unknown> {
  private proved: Counter<Payload> | undefined;
  /** The prices that wait for their tally, with the elements that have been offered since they were made. */
  private pending: { version: number; late: Counter<Payload>; poolBound: number } | undefined;
  private lastVersion = 0;
  private reason: string | undefined;
  private watch = new StallWatch();

  constructor(
    private readonly state: CoverState<Payload>,
    private readonly refresher: Refresher<Payload>,
  ) {}

  /** True if offered elements must be counted. */
  get isActive(): boolean {
    return this.proved !== undefined || this.pending !== undefined;
  }

  /**
   * False if there can be no prices as of the last refresh: f may be negative, the answer is short though no
   * limit is in its way, or the demand is not the epoch's, which is the one that screens price with.
   */
  get isPossible(): boolean {
    const { state } = this;
    if (state.demand?.isAhead || state.asked.objective.mayBeNegative) return false;
    return !this.isShort || this.isStuck;
  }

  /** True if a bound was asked for, or prices may fetch the elements that an answer within the limits needs. */
  get isWanted(): boolean {
    const { prove, atMost } = this.state.asked;
    return prove === true || (atMost !== undefined && this.isShort);
  }

  /** True if another round is not worth its pass. */
  get isStalled(): boolean {
    return this.proved !== undefined && this.watch.isStalledAt(this.costBy(this.proved));
  }

  /** True if the stored elements are all there are. */
  get needsNoPass(): boolean {
    return this.state.phase.holdsAll;
  }

  /** For a caller who offers the engine every element. It refreshes. */
  get wantsPass(): boolean {
    const { prove, atMost } = this.state.asked;
    return (prove === true || atMost !== undefined) && this.mayGainByPass && this.isWanted;
  }

  /** `wantsPass`, whether or not a bound was asked for. */
  get mayGainByPass(): boolean {
    if (this.isStalled) return false;
    // This can drop elements, which only a pass can count again.
    runToEnd(this.refresher.refresh());
    return !this.needsNoPass && this.isPossible;
  }

  /** Refreshes, and makes the prices for the next pass, if that is possible. Offer nothing until the steps end. */
  *priceSteps(version = this.lastVersion + 1): Steps<Prices | undefined> {
    const { state, proved } = this;
    yield* this.refresher.refresh();
    if (!this.isPossible) return undefined;
    const { list, leastCost, slack } = yield* this.pricePool(WORK.asked);
    const count = Math.max(KEPT.least, KEPT.perChosen * state.answer.elements.length);
    const isWhole = proved?.tally.isWhole !== false && state.pool().every(({ weight }) => Number.isInteger(weight));
    // Screens that have these prices report no fractional weight.
    if (proved && !isWhole) proved.tally.isWhole = false;
    const prices = { version, lists: [list, ...(proved?.prices.lists ?? [])], isWhole, keep: { count, slack } };
    yield* this.releaseBargains({ ...prices, lists: [list] });
    this.pending = { version, late: new Counter(state.asked, prices), poolBound: leastCost };
    this.lastVersion = version;
    return prices;
  }

  /** Stores an element that a pass kept, whether or not a guess wants it. The pass has counted it. True if it is new. */
  storeBargain(element: Element<Payload>): boolean {
    return this.state.keepBargain(element);
  }

  /** Takes the tallies that together cover every element. False if the prices are not the latest. */
  accept(version: number, tallies: readonly Tally[]): boolean {
    if (this.pending?.version !== version) return false;
    const { late, poolBound } = this.pending;
    for (const tally of tallies) late.add(tally);
    const costs = late.prices.lists.map((_, index) => this.costBy(late, index));
    const best = Math.max(0, costs.indexOf(Math.max(...costs)));
    const tally = { ...late.tally, histograms: [late.tally.histograms[best]!] };
    this.discard();
    this.restore({ lists: [late.prices.lists[best]!], isWhole: late.prices.isWhole, tally });
    const isWhole = late.isWhole && this.state.asked.target !== undefined;
    this.watch.record({ bound: costs[best]!, poolBound, isWhole, answer: this.answerCost });
    return true;
  }

  /** Ends a round whose one pass saw every element. */
  conclude(pass: PricePass<Payload>): void {
    for (const bargain of pass.bargains()) this.storeBargain(bargain);
    this.accept(pass.prices.version, [pass.close()]);
  }

  /** Gives up the bound and any round under way. `reason` is a sentence for the solution's notes. */
  discard(reason?: string): void {
    this.proved = this.pending = undefined;
    this.reason = reason;
  }

  /** For another demand, to which neither the bound nor the passes so far apply. */
  startOver(): void {
    this.discard();
    this.watch = new StallWatch();
  }

  /** For a pass that may show elements which the bound has not counted. Its list is among the pending prices. */
  suspend(): void {
    this.proved = undefined;
  }

  /** Hears of each element that the engine is offered. `isCounted` if a pass of the pending prices has it. */
  witness(element: Element<Payload>, isStored: boolean, isCounted: boolean): void {
    const { state } = this;
    const { asked } = state;
    if (!state.phase.holdsAll && !this.isActive) return;
    const isRepeat = !isStored && state.store.differsFromStored(element) === false;
    if (isRepeat || element.weight > (asked.budget ?? Infinity) || isExcluded(asked, element.id)) return;
    if (!isStored) state.leaveOut();
    // Who has not asked for a bound does not pay for keeping one up.
    if (!this.isWanted) return this.discard();
    // It may be what a limit calls for, and yet too heavy to move the bound.
    if (asked.atMost && this.isShort && this.proved?.affectsBound(element)) this.watch = new StallWatch();
    this.proved?.count(element);
    if (!isCounted) this.pending?.late.count(element);
  }

  /** False if the bound holds whether or not the element is offered. */
  isAffectedBy(element: Element<Payload>): boolean {
    return [this.proved, this.pending?.late].some((counter) => counter?.affectsBound(element));
  }

  /** The bound of an engine that has stored every element. It does nothing for any other. */
  *proveOnPool(): Steps {
    const { state } = this;
    const { asked } = state;
    if (!state.phase.holdsAll || !this.isPossible || this.isShort) return;
    if (!asked.prove && this.isTooLargeUnasked) return;
    this.discard();
    const { list } = yield* this.pricePool(asked.prove ? WORK.asked : WORK.unasked);
    this.proved = new Counter(asked, { lists: [list], isWhole: true });
    for (const element of state.pool()) this.proved.count(element);
  }

  get bound(): Bound {
    const { proved, reason } = this;
    if (!proved) return { reason };
    const { asked, pins } = this.state;
    if (asked.parts && this.isShort) return {};
    const cost = this.costBy(proved);
    if (!Number.isFinite(cost)) return { reason: 'There is no bound, since the prices overflow.' };
    if (asked.target === undefined)
      return { limit: asked.objective.shares?.isWhole && !asked.bonus ? Math.floor(-cost) : -cost };
    const paid = totalWeight(pins);
    return { limit: proved.isWhole ? paid + Math.max(0, Math.ceil(cost - paid - 1e-12 * cost)) : cost };
  }

  /** How far the answer is from the bound, as a share of that. Infinity if there is none, or the answer is short. */
  get gap(): number {
    const { limit } = this.bound;
    if (limit === undefined || this.isShort) return Infinity;
    const distance = Math.abs(Math.abs(this.answerCost) - limit);
    return distance && distance / limit;
  }

  /** Undefined if there is nothing to remember. */
  save(): SavedProof | undefined {
    const { proved } = this;
    const { bargains } = this.state;
    const { holdsAll } = this.state.phase;
    const saved = {
      ...(proved && { bound: { ...proved.prices, tally: structuredClone(proved.tally) } }),
      ...(bargains.size > 0 && { bargains: [...bargains] }),
      ...(holdsAll && { holdsAll }),
    };
    return Object.keys(saved).length > 0 ? saved : undefined;
  }

  restore({ lists, isWhole, tally }: SavedBound): void {
    this.proved = new Counter(this.state.asked, { lists, isWhole });
    this.proved.add(tally);
  }

  /** With the pins. */
  private get answerCost(): number {
    const { asked, goal, answer } = this.state;
    const paid = goal.paid ?? { value: 0, weight: 0 };
    return new Goal(asked).costOf({ value: paid.value + answer.value, weight: paid.weight + answer.weight });
  }

  private get isTooLargeUnasked(): boolean {
    const { asked, store } = this.state;
    if (store.size > (asked.objective.pricing?.mostUnasked ?? Infinity)) return true;
    return (entriesOf(asked, store.list()) ?? 0) > MOST_ENTRIES_UNASKED;
  }

  private get isShort(): boolean {
    return !new Goal(this.state.sought).isMetBy(this.state.answer);
  }

  private get isStuck(): boolean {
    const { sought, answer } = this.state;
    const isReached = (limit: Limit): boolean =>
      [...countsOf(answer.elements, limit.field), ...[...limit.used.keys()].map((value) => [value, 0] as const)].some(
        ([value, count]) => count >= roomIn(limit, value),
      );
    return this.isShort && (sought.parts?.limits.some(isReached) ?? false);
  }

  private costBy(counter: Counter<Payload>, list = 0): number {
    return counter.leastCost(list, this.state.asked, this.state.pins);
  }

  private pricePool(work: number): Steps<PricedPool> {
    const { state } = this;
    const { asked, pins } = state;
    const former = this.proved?.prices.lists[0];
    const holdings = { pool: state.pool(), pins, answer: state.answer.elements, isStuck: this.isStuck };
    return pricePool(asked, holdings, { former, work });
  }

  /** Lets go of the bargains of earlier rounds that are far from being any now. */
  private *releaseBargains(prices: Prices): Steps {
    const { state } = this;
    const { asked } = state;
    if (state.bargains.size === 0) return;
    const pass = new PricePass(asked, prices, KEPT.generosity);
    for (const [index, element] of state.pool().entries()) {
      pass.count(element);
      if (index % ELEMENTS_PER_STEP === 0) yield;
    }
    const kept = new Set(pass.bargains().map(({ id }) => id));
    for (const id of state.bargains) if (!kept.has(id)) state.releaseBargain(id);
  }
}
