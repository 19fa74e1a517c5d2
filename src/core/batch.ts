import type { Element } from './element.js';

/** Enough to keep a few threads busy. */
const SIZE = 256;

export interface Taker<Payload> {
  /** Undefined if it gains nothing by knowing what comes next. */
  readonly lookAhead: ((elements: readonly Element<Payload>[]) => void) | undefined;
  offerElement(element: Element<Payload>): unknown;
}

/** Holds vectors back for a moment, where their taker is quicker if it has seen them coming. Each gets its own in order. */
export class Batch<Payload = unknown> {
  private readonly waiting = new Map<Taker<Payload>, Element<Payload>[]>();
  private count = 0;
  /** A vector of another length may be refused, and so is offered at once, while its reader can still name the place. */
  private readonly lengths = new Map<Taker<Payload>, number>();

  offer(taker: Taker<Payload>, element: Element<Payload>): void {
    if (!taker.lookAhead) return void taker.offerElement(element);
    const { length } = element.payload as ArrayLike<number>;
    if (length !== this.lengths.get(taker)) {
      this.release(taker);
      taker.offerElement(element);
      this.lengths.set(taker, length);
      return;
    }
    if (!this.waiting.get(taker)?.push(element)) this.waiting.set(taker, [element]);
    if (++this.count === SIZE) this.flush();
  }

  flush(): void {
    this.count = 0;
    for (const taker of this.waiting.keys()) this.release(taker);
  }

  private release(taker: Taker<Payload>): void {
    const elements = this.waiting.get(taker) ?? [];
    this.waiting.delete(taker);
    taker.lookAhead?.(elements);
    for (const element of elements) taker.offerElement(element);
  }
}
