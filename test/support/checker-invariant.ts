import { isDeepStrictEqual } from 'node:util';
import type { Element } from '../../src/core/element.js';

export class InvariantError extends Error {
  override readonly name = 'InvariantError';

  constructor(
    readonly invariant: 1 | 2 | 3,
    detail: string,
  ) {
    super(`invariant ${invariant}: ${detail}`);
  }
}

/** Sums of the same terms in another order may differ this much. */
export const isClose = (a: number, b: number): boolean => Math.abs(a - b) <= 1e-9 * Math.max(Math.abs(a), Math.abs(b));

export function isSameElement(a: Element, b: Element): boolean {
  const asStored = (payload: unknown) => JSON.parse(JSON.stringify(payload));
  return a.id === b.id && a.weight === b.weight && isDeepStrictEqual(asStored(a.payload), asStored(b.payload));
}
