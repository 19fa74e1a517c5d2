// A pool's elements and their items, as flat arrays.

/** Element e covers the distinct items `items[starts[e] … starts[e + 1])`, and item i is worth `values[i]` > 0. */
export interface Incidence {
  readonly starts: Int32Array;
  readonly items: Int32Array;
  readonly values: Float64Array;
}

/** The entry `items[at]` gives `amounts[at]` of its item, which is at most the item's need. */
export interface Demands extends Incidence {
  readonly amounts: Float64Array;
  /** By item. `values` holds the worth of one unit. */
  readonly needs: Float64Array;
}
