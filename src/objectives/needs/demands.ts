import type { Element } from '../../core/element.js';
import type { Demands } from '../../core/objective.js';
import type { Itemization } from '../itemized.js';
import { forEachAmount } from './payload.js';

const WORTHLESS = -1;

/** Items are numbered by first appearance, leaving out those that are worth nothing. */
export function demandsOf<Payload>(
  { asAmounts, needOf, worthOf }: Itemization<Payload>,
  elements: readonly Element<Payload>[],
): Demands & { readonly names: readonly string[] } {
  const pool = asAmounts(elements);
  let room = 0;
  for (const { payload } of pool) room += (Array.isArray(payload) ? payload : Object.keys(payload)).length;
  const [starts, items, amounts] = [new Int32Array(pool.length + 1), new Int32Array(room), new Float64Array(room)];
  const numbers = new Map<string, number>();
  const names: string[] = [];
  const needs: number[] = [];
  const newNumber = (name: string): number => {
    const counts = needOf(name) > 0 && worthOf(name) > 0;
    if (counts) needs.push(needOf(name));
    const item = counts ? names.push(name) - 1 : WORTHLESS;
    numbers.set(name, item);
    return item;
  };
  let end = 0;
  const addEntry = (name: string, amount: number): void => {
    const item = numbers.get(name) ?? newNumber(name);
    if (item === WORTHLESS) return;
    items[end] = item;
    amounts[end++] = Math.min(amount, needs[item]!);
  };
  for (const [index, { payload }] of pool.entries()) {
    forEachAmount(payload, addEntry);
    starts[index + 1] = end;
  }
  return {
    names,
    starts,
    items: items.subarray(0, end),
    amounts: amounts.subarray(0, end),
    needs: Float64Array.from(needs),
    values: Float64Array.from(names, worthOf),
  };
}
