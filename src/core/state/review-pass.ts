import { PricePass } from '../bounds/price-pass.js';
import type { Proof } from '../bounds/proof.js';
import type { Element } from '../element.js';
import type { Problem } from '../problem.js';
import { runToEnd } from '../search/steps.js';
import type { ElementStore } from './element-store.js';

/** What a pass needs of its engine. */
interface Reviewed<Payload> {
  readonly problem: Problem<Payload>;
  readonly proof: Proof<Payload>;
  beginReview(): number;
  endReview(epoch: number): void;
  replaceElement(element: Element<Payload>): boolean;
  withdraw(id: string): boolean;
}

/** One pass over all current elements. It holds the stored ones to it, so that a change that nobody reported is followed. */
export class ReviewPass<Payload> {
  /** The stored ids that the pass has not yet shown as they are stored, with any other version that it has shown. */
  private readonly unconfirmed = new Map<string, Element<Payload> | undefined>();
  private readonly epoch: number;
  private readonly priced: PricePass<Payload> | undefined;

  constructor(
    private readonly engine: Reviewed<Payload>,
    private readonly store: ElementStore<Payload>,
  ) {
    const { problem, proof } = engine;
    this.epoch = engine.beginReview();
    const prices = problem.prove && !proof.needsNoPass ? runToEnd(proof.priceSteps()) : undefined;
    this.priced = prices && new PricePass(engine.problem, prices);
    // The pass may show elements that the bound has not counted.
    if (prices) proof.suspend();
    else proof.discard();
    for (const { id } of store.list()) this.unconfirmed.set(id, undefined);
  }

  see(element: Element<Payload>): void {
    this.priced?.count(element);
    if (!this.unconfirmed.has(element.id)) return;
    if (this.store.differsFromStored(element)) this.unconfirmed.set(element.id, element);
    else this.unconfirmed.delete(element.id);
  }

  /** The element was withdrawn or replaced while the pass ran. */
  forget(id: string): void {
    this.priced?.forget(id);
  }

  end(): void {
    const { engine, priced } = this;
    for (const [id, version] of this.unconfirmed) {
      if (version) engine.replaceElement(version);
      else engine.withdraw(id);
    }
    if (priced) engine.proof.conclude(priced);
    engine.endReview(this.epoch);
  }
}
