import { describeValue, RecordError, UsageError } from '../core/errors.js';
import { checkEntryCount, checkNameLength } from './names.js';

/** The largest size of a number in a vector or a feature. Squares and sums of such numbers stay finite. */
export const LARGEST_QUANTITY = 1e100;

export function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && 'length' in value);
}

/** Checks the number at `field[key]`. */
export function readQuantity(raw: unknown, field: string, key: string | number, least = -Infinity): number {
  const value = typeof raw === 'bigint' ? Number(raw) : raw;
  if (typeof value !== 'number' || !Number.isFinite(value) || value < least) {
    const expected = least === -Infinity ? 'a finite number' : `a finite number ≥ ${least}`;
    const message = `${field}[${describeValue(key)}] must be ${expected}, not ${describeValue(raw)}`;
    throw new RecordError('invalid-payload', message);
  }
  if (Math.abs(value) > LARGEST_QUANTITY) {
    const message = `${field}[${describeValue(key)}] is ${value}, beyond the limit of ±${LARGEST_QUANTITY}`;
    throw new RecordError('limit-exceeded', message);
  }
  return value + 0; // -0 becomes 0, as it would in JSON
}

export function readQuantities(raw: ArrayLike<unknown>, field: string, least?: number): number[] {
  checkEntryCount(raw.length, field);
  const values = new Array<number>(raw.length);
  const lowest = Math.max(least ?? -Infinity, -LARGEST_QUANTITY);
  for (let index = 0; index < raw.length; index++) {
    const entry = raw[index];
    const isPlain = typeof entry === 'number' && entry >= lowest && entry <= LARGEST_QUANTITY;
    values[index] = isPlain ? entry + 0 : readQuantity(entry, field, index, least);
  }
  return values;
}

/** An object or a Map of numbers ≥ 0. */
export function readNamedAmounts(raw: object, field: string): Record<string, number> {
  const entries: [unknown, unknown][] = raw instanceof Map ? [...raw] : Object.entries(raw);
  checkEntryCount(entries.length, field);
  // Unlike assignment, fromEntries makes "__proto__" an ordinary name.
  return Object.fromEntries(
    entries.map(([key, amount]) => {
      const name = String(key);
      checkNameLength(name, field);
      return [name, readQuantity(amount, field, name, 0)];
    }),
  );
}

const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

/** Databases and converters often write a decimal as text. Anything else stays as it is. */
export function numberInText(raw: unknown): unknown {
  return typeof raw === 'string' && DECIMAL.test(raw.trim()) ? Number(raw) : raw;
}

/** Checks a numeric option, if it is given. */
export function checkRange(name: string, value: unknown, least: number, most: number): void {
  if (value === undefined || (typeof value === 'number' && value >= least && value <= most)) return;
  throw new UsageError(`${name} must be a number from ${least} to ${most}, not ${describeValue(value)}`);
}
