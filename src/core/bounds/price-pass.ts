import type { Element } from '../element.js';
import type { Problem } from '../problem.js';
import type { Tally } from './histogram.js';
import type { Prices } from './prices.js';
import { Shortlist } from './shortlist.js';
import { Counter } from './tally.js';

const KEPT_PER_ITEM = 5;
/** Past this many, bargains go straight into the tally, where a repeat or an old version weakens the bound. */
const MOST_HELD = 20_000;

/** An element's weight, and its price by each list. */
type Entry = readonly [weight: number, ...prices: number[]];

/**
 * One pass over all elements, or over one partition's. It needs no engine. Besides the tally it keeps the best bargains,
 * which the pool's prices lack, and where those are few the near misses, which a good answer needs too.
 */
export class PricePass<Payload = unknown> extends Counter<Payload> {
  private readonly shortlist: Shortlist<Payload>;
  /** By id, the bargains that are not in the tally yet, since a later record may repeat or end them. */
  private readonly held = new Map<string, Entry>();

  /** `generosity` multiplies how many are kept. */
  constructor(
    problem: Problem<Payload>,
    override readonly prices: Prices,
    generosity = 1,
  ) {
    super(problem, prices);
    const { count, slack } = prices.keep;
    this.shortlist = new Shortlist({ count: generosity * count, perItem: generosity * KEPT_PER_ITEM }, slack);
  }

  override count(element: Element<Payload>): void {
    if (!this.isEligible(element)) return;
    const { shortlist } = this;
    const prices: number[] = [];
    let isBargain = false;
    for (const [index, { threshold }] of this.prices.lists.entries()) {
      const pricer = this.pricers[index]!;
      const fair = threshold * element.weight;
      const isNewest = index === 0;
      const price = pricer.priceOf(element, isNewest ? fair - Math.max(0, shortlist.slack) : fair);
      prices.push(price);
      isBargain ||= price > fair;
      const shortfall = fair - price;
      if (isNewest && price > 0 && shortfall < shortlist.slack)
        shortlist.add(element, shortfall, pricer.itemsOf?.(element));
    }
    if (!Number.isInteger(element.weight)) this.tally.isWhole = false;
    if (isBargain) this.hold(element.id, [element.weight, ...prices]);
  }

  /** True if `forget` would change anything. */
  holds(id: string): boolean {
    return this.held.has(id) || this.shortlist.has(id);
  }

  /** The element has gone or changed since it was counted, so it counts no more, and must not come back. */
  forget(id: string): void {
    this.shortlist.delete(id);
    this.held.delete(id);
  }

  bargains(): Element<Payload>[] {
    return this.shortlist.list();
  }

  /** Ends the pass. */
  close(): Tally {
    for (const entry of this.held.values()) this.enterAll(entry);
    this.held.clear();
    return this.tally;
  }

  private hold(id: string, entry: Entry): void {
    const former = this.held.get(id);
    if (former?.every((figure, index) => figure === entry[index])) return;
    if (former || this.held.size >= MOST_HELD) this.enterAll(entry);
    else this.held.set(id, entry);
  }

  private enterAll([weight, ...prices]: Entry): void {
    for (const [index, price] of prices.entries()) this.enter(index, weight, price);
  }
}
