import { UsageError } from '../../core/errors.js';
import { checkRange, isList, LARGEST_QUANTITY } from '../quantities.js';

/** Undefined if every point is worth 1, which spares all work on values. */
export function readValues(values: unknown, count: number): Float64Array | undefined {
  if (values === undefined) return undefined;
  if (!isList(values) || values.length !== count) {
    throw new UsageError(`values must hold one number for each of the ${count} reference points`);
  }
  const checked = Float64Array.from(values, (value, index) => {
    checkRange(`the value of reference point ${index + 1}`, value ?? null, 0, LARGEST_QUANTITY);
    return value as number;
  });
  return checked.every((value) => value === 1) ? undefined : checked;
}

/** A power of two that no value exceeds. Scaling by it rounds nothing. */
export function topOf(values: Float64Array | undefined): number {
  const largest = values?.reduce((most, value) => Math.max(most, value), 1 / LARGEST_QUANTITY) ?? 1;
  const power = 2 ** Math.floor(Math.log2(largest));
  return power < largest ? 2 * power : power;
}
