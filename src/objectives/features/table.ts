import type { Element } from '../../core/element.js';
import { type FeatureKey, type Features, forEachFeature } from './payload.js';

/** Element e has `amounts[at]` of the feature `keys[columns[at]]`, for `at` from `starts[e]` up to `starts[e + 1]`. */
export interface Table {
  readonly keys: readonly FeatureKey[];
  readonly starts: Int32Array;
  readonly columns: Int32Array;
  readonly amounts: Float64Array;
}

export function tabulate(pool: readonly Element<Features>[]): Table {
  const numbers = new Map<FeatureKey, number>();
  const [columns, amounts]: [number[], number[]] = [[], []];
  const starts = new Int32Array(pool.length + 1);
  for (const [index, { payload }] of pool.entries()) {
    forEachFeature(payload, (key, amount) => {
      columns.push(numbers.get(key) ?? numbers.set(key, numbers.size).size - 1);
      amounts.push(amount);
    });
    starts[index + 1] = amounts.length;
  }
  return { keys: [...numbers.keys()], starts, columns: Int32Array.from(columns), amounts: Float64Array.from(amounts) };
}
