import { describeValue, RecordError } from '../../core/errors.js';
import { readNames } from '../names.js';
import { isList, readNamedAmounts } from '../quantities.js';

/** One of each item in a list, or the amounts in a map. */
export type Amounts = readonly string[] | Readonly<Record<string, number>>;

export const isMap = (raw: unknown): raw is object => typeof raw === 'object' && raw !== null && !isList(raw);

export function readAmounts(raw: unknown): Amounts {
  if (isMap(raw)) return readNamedAmounts(raw, 'items');
  if (Array.isArray(raw)) return readNames(raw, 'items');
  throw new RecordError('invalid-payload', `items must be a list or a map of amounts, not ${describeValue(raw)}`);
}

/** Visits the amounts above 0. */
export function forEachAmount(amounts: Amounts, visit: (item: string, amount: number) => void): void {
  if (Array.isArray(amounts)) for (const item of amounts as string[]) visit(item, 1);
  else for (const [item, amount] of Object.entries(amounts) as [string, number][]) if (amount > 0) visit(item, amount);
}

/** The items that a map gives, where every need is 1 and an item is either covered or not. */
export function readWholeItems(raw: object, needOf: (item: string) => number): string[] {
  const items: string[] = [];
  forEachAmount(readAmounts(raw), (item, amount) => {
    if (amount >= 1) return void items.push(item);
    if (needOf(item) === 0) return;
    const advice = 'for parts to add up, give --needs a table with a column of counts';
    throw new RecordError('invalid-payload', `items[${describeValue(item)}] is ${amount}, less than one; ${advice}`);
  });
  return items;
}

/** Whole amounts above 0, as a list if each is 1. */
export function readCounts(raw: unknown): Amounts {
  const amounts = readAmounts(raw);
  if (Array.isArray(amounts)) return amounts as string[];
  const counts = Object.entries(amounts as Record<string, number>).filter(([, amount]) => amount > 0);
  const part = counts.find(([, amount]) => !Number.isInteger(amount));
  if (part) {
    const advice = 'count in a smaller unit, or in the library start from coverage({ needs: {} })';
    throw new RecordError(
      'invalid-payload',
      `items[${describeValue(part[0])}] is ${part[1]}, not a whole number; ${advice}`,
    );
  }
  return counts.every(([, amount]) => amount === 1) ? counts.map(([item]) => item) : Object.fromEntries(counts);
}
