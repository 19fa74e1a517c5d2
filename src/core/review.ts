// The passes over an input that can be read again, for the library and for `solve`. The service takes the same steps
// through Kafka, a partition at a time.
import { PricePass } from './bounds/price-pass.js';
import type { Proof } from './bounds/proof.js';
import { isSameVersion, type Element } from './element.js';
import type { Problem } from './problem.js';
import { runToEnd } from './search/steps.js';

/** Each pass makes up for what the one before it changed, so only records that keep changing need more. */
const MAX_PASSES = { plain: 8, proving: 30 };

/** What a pass needs of its engine. */
interface Reviewed<Payload> {
  readonly problem: Problem<Payload>;
  readonly proof: Proof<Payload>;
  endReview(epoch: number): void;
  element(id: string): Element<Payload> | undefined;
  replaceElement(element: Element<Payload>): boolean;
  withdraw(id: string): boolean;
}

/** A pass that only counts the elements under new prices, for a bound. It does nothing if none can be had. */
export class ProofPass<Payload> {
  private readonly priced: PricePass<Payload> | undefined;

  constructor(
    protected readonly engine: Reviewed<Payload>,
    isPriced = engine.proof.isWanted,
  ) {
    const { proof } = engine;
    const prices = isPriced && !proof.needsNoPass ? runToEnd(proof.priceSteps()) : undefined;
    this.priced = prices && new PricePass(engine.problem, prices);
    // The pass may show elements that the bound has not counted.
    if (prices) proof.suspend();
    else proof.discard();
  }

  see(element: Element<Payload>): void {
    this.priced?.count(element);
  }

  /** The element was withdrawn or replaced while the pass ran. */
  forget(id: string): void {
    this.priced?.forget(id);
  }

  end(): void {
    if (this.priced) this.engine.proof.conclude(this.priced);
  }
}

/** A pass in which every element is offered too. It holds the stored ones to it, and so follows unreported changes. */
export class ReviewPass<Payload> extends ProofPass<Payload> {
  /** The stored ids that the pass has not yet shown as they are stored, with any other version that it has shown. */
  private readonly unconfirmed = new Map<string, Element<Payload> | undefined>();

  /** `epoch` is what `beginReview` has just returned. */
  constructor(
    engine: Reviewed<Payload>,
    private readonly epoch: number,
    storedIds: () => Iterable<string>,
  ) {
    super(engine);
    for (const id of storedIds()) this.unconfirmed.set(id, undefined);
  }

  override see(element: Element<Payload>): void {
    super.see(element);
    if (!this.unconfirmed.has(element.id)) return;
    const stored = this.engine.element(element.id);
    if (stored && !isSameVersion(stored, element)) this.unconfirmed.set(element.id, element);
    else this.unconfirmed.delete(element.id);
  }

  override end(): void {
    const { engine } = this;
    for (const [id, version] of this.unconfirmed) {
      if (version) engine.replaceElement(version);
      else engine.withdraw(id);
    }
    super.end();
    engine.endReview(this.epoch);
  }
}

export interface Passes<Key, Payload> {
  /** The next pass of this engine, or undefined if it wants none. `round` counts from 1. */
  begin(key: Key, round: number): ProofPass<Payload> | undefined;
  /** Reads the input once, and shows each element to its engine's pass. */
  read(passes: ReadonlyMap<Key, ProofPass<Payload>>, round: number): Promise<void> | void;
}

/** Reads the input until no engine wants more. One reading serves all that do. */
export async function runPasses<Key, Payload>(
  keys: readonly Key[],
  { prove }: Pick<Problem, 'prove'>,
  steps: Passes<Key, Payload>,
): Promise<void> {
  for (let round = 1; round <= MAX_PASSES[prove ? 'proving' : 'plain']; round++) {
    const passes = new Map<Key, ProofPass<Payload>>();
    for (const key of keys) {
      const pass = steps.begin(key, round);
      if (pass) passes.set(key, pass);
    }
    if (passes.size === 0) return;
    await steps.read(passes, round);
    for (const pass of passes.values()) pass.end();
  }
}
