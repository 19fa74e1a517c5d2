import type { Element } from '../element.js';
import type { Problem } from '../problem.js';
import type { Prices } from './prices.js';
import { Shortlist } from './shortlist.js';
import { Counter } from './tally.js';

const KEPT_PER_ITEM = 5;

/**
 * One pass over all elements, or over one partition's. It needs no engine. Besides the tally it keeps the best bargains,
 * which the pool's prices lack, and where those are few the near misses, which a good answer needs too.
 */
export class PricePass<Payload = unknown> extends Counter<Payload> {
  private readonly shortlist: Shortlist<Payload>;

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
    for (const [index, { threshold }] of this.prices.lists.entries()) {
      const pricer = this.pricers[index]!;
      const fair = threshold * element.weight;
      const isNewest = index === 0;
      const price = pricer.priceOf(element, isNewest ? fair - Math.max(0, shortlist.slack) : fair);
      this.enter(index, element, price);
      const shortfall = fair - price;
      if (isNewest && price > 0 && shortfall < shortlist.slack)
        shortlist.add(element, shortfall, pricer.itemsOf?.(element));
    }
  }

  /** The element has gone or changed since it was counted, so it must not come back as a bargain. */
  forget(id: string): void {
    this.shortlist.delete(id);
  }

  bargains(): Element<Payload>[] {
    return this.shortlist.list();
  }
}
