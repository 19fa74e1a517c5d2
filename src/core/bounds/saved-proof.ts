import type { Tally } from './histogram.js';
import type { Prices } from './prices.js';

/** A price list, with the tally of every element so far. */
export interface SavedBound extends Pick<Prices, 'lists' | 'isWhole'> {
  readonly tally: Tally;
}

export interface SavedProof {
  readonly bound?: SavedBound;
  readonly bargains?: readonly string[];
  readonly holdsAll?: true;
}
