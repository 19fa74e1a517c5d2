import { totalWeight, type Element } from '../element.js';
import type { Problem } from '../problem.js';
import { paidOf } from '../rules/goal-parts.js';
import { Goal } from '../search/goal.js';
import { isListed } from '../state/id-lists.js';
import { addBargain, addHistogram, buy, emptyHistogram, type Tally } from './histogram.js';
import type { PriceList, Pricer, Prices } from './prices.js';
import { askedOf, pricerFor } from './rules/pricer.js';

/** Sums of prices are trusted to this share. */
const ROUNDING = 1e-10;

/** Counts elements into a tally. Counting one twice, or one that has gone, only weakens the bound. */
export class Counter<Payload> {
  readonly tally: Tally;
  protected readonly pricers: readonly Pricer<Payload>[];

  constructor(
    protected readonly problem: Problem<Payload>,
    readonly prices: Pick<Prices, 'lists' | 'isWhole'>,
  ) {
    this.pricers = prices.lists.map(({ terms }) => pricerFor(problem, terms));
    this.tally = { histograms: prices.lists.map(emptyHistogram), isWhole: true };
  }

  count(element: Element<Payload>): void {
    if (!this.isEligible(element)) return;
    for (const [index, { threshold }] of this.prices.lists.entries()) {
      this.enter(index, element.weight, this.pricers[index]!.priceOf(element, threshold * element.weight));
    }
  }

  /** False if a bound on these prices holds whether or not the element is counted. */
  affectsBound(element: Element<Payload>): boolean {
    if (!this.isEligible(element)) return false;
    const isBargain = ({ threshold }: PriceList, index: number): boolean =>
      this.pricers[index]!.priceOf(element, threshold * element.weight) > threshold * element.weight;
    return (this.prices.isWhole && !Number.isInteger(element.weight)) || this.prices.lists.some(isBargain);
  }

  /** Takes in the tally of other elements, such as another partition's. */
  add({ histograms, isWhole }: Tally): void {
    for (const [index, histogram] of this.tally.histograms.entries()) addHistogram(histogram, histograms[index]!);
    this.tally.isWhole &&= isWhole;
  }

  get isWhole(): boolean {
    return this.prices.isWhole && this.tally.isWhole;
  }

  /**
   * By one list: the least weight, or minus the most value, of the pins together with any counted elements, and any
   * number of elements that are no bargains. `problem` is the whole one, as it is now.
   */
  leastCost(index: number, problem: Problem<Payload>, pins: readonly Element<Payload>[]): number {
    const list = this.prices.lists[index]!;
    const goal = new Goal(problem);
    const { target, constant } = askedOf(problem, list, ROUNDING);
    const { free, bins } = this.tally.histograms[index]!;
    const given = paidOf(problem, pins).reduce(
      (sum, pin) => sum + this.pricers[index]!.priceOf(pin, 0),
      constant + free,
    );
    const paid = totalWeight(pins);
    const room = Math.max(0, goal.budget * (1 + ROUNDING) - paid);
    const rest = new Goal({ target, budget: this.isWhole ? Math.floor(room) : room });
    const { cost } = buy(Object.values(bins), given, rest, list.threshold);
    return goal.hasTarget ? paid + cost * (1 - ROUNDING) : cost * (1 + ROUNDING);
  }

  /** Pins are priced apart, and nothing else that is left out can be in an answer. */
  protected isEligible({ id, weight }: Element<Payload>): boolean {
    return weight <= (this.problem.budget ?? Infinity) && !isListed(this.problem, id);
  }

  protected enter(index: number, weight: number, price: number): void {
    const { threshold } = this.prices.lists[index]!;
    if (!Number.isInteger(weight)) this.tally.isWhole = false;
    if (price > threshold * weight) addBargain(this.tally.histograms[index]!, price, weight, threshold);
  }
}
