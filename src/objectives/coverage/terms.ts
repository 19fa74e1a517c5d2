import { createHash } from 'node:crypto';
import { nameOf } from '../../core/element.js';
import { describeValue, UsageError } from '../../core/errors.js';
import { LARGEST_QUANTITY } from '../quantities.js';

type ByItem = ReadonlyMap<string, number> | Readonly<Record<string, number>>;
type WantedList = readonly (string | number)[] | ReadonlySet<string | number>;

export interface NeedOptions {
  /** Each item counts up to this many times. The default is 1. */
  need?: number;
  /** Each item's own need, or a list of the items that are wanted once. Any other item is worth nothing. */
  needs?: ByItem | WantedList;
}

export interface CoverageOptions {
  /** What items are worth. An item that is not listed is worth 1. */
  values?: ByItem;
}

export const digestOf = (data: string | Float64Array): string =>
  createHash('sha256').update(data).digest('hex').slice(0, 16);

const digestOfTable = (table: ReadonlyMap<string, number>): string =>
  digestOf(JSON.stringify([...table].sort(([a], [b]) => (a < b ? -1 : 1))));

const isWantedList = (needs: unknown): needs is WantedList => Array.isArray(needs) || needs instanceof Set;

function readTable(given: ByItem, noun: 'value' | 'need'): Map<string, number> {
  if (typeof given !== 'object' || given === null) {
    throw new UsageError(`${noun}s must be a Map or an object of items' ${noun}s, not ${describeValue(given)}`);
  }
  const table = new Map<string, number>(Symbol.iterator in given ? given : Object.entries(given));
  for (const [item, number] of table) {
    if (typeof item !== 'string') throw new UsageError(`an item's name must be a string, not ${describeValue(item)}`);
    if (typeof number === 'number' && number >= 0 && number <= LARGEST_QUANTITY) continue;
    const expected = `a number from 0 to ${LARGEST_QUANTITY}`;
    throw new UsageError(
      `the ${noun} of item ${describeValue(item)} must be ${expected}, not ${describeValue(number)}`,
    );
  }
  return table;
}

function readNeeds(given: ByItem | WantedList): Map<string, number> {
  const table = isWantedList(given) ? new Map([...given].map((item) => [nameOf(item) ?? item, 1])) : given;
  const needs = new Map([...readTable(table as ByItem, 'need')].filter(([, need]) => need > 0));
  if (needs.size === 0) throw new UsageError('needs asks for nothing: it has no item with a need above 0');
  return needs;
}

/** Coverage's settings, checked: what each item is worth, and how much of it counts. */
export class Terms {
  readonly values: ReadonlyMap<string, number> | undefined;
  /** Only those above 0. */
  readonly needs: ReadonlyMap<string, number> | undefined;
  readonly need: number;
  /** True if either was set, even to 1. */
  readonly hasNeeds: boolean;
  /** True if an item is either covered or not. */
  readonly isPlain: boolean;
  readonly settings: Record<string, string | number> = {};

  constructor({ values, need, needs }: CoverageOptions & NeedOptions) {
    if (need !== undefined && needs !== undefined) throw new UsageError('give either need or needs');
    if (need !== undefined && !(typeof need === 'number' && need > 0 && need <= LARGEST_QUANTITY)) {
      throw new UsageError(`need must be a number above 0 and up to ${LARGEST_QUANTITY}, not ${describeValue(need)}`);
    }
    const table = values && readTable(values, 'value');
    this.values = table?.size ? table : undefined;
    this.needs = needs === undefined ? undefined : readNeeds(needs);
    this.need = need ?? 1;
    this.hasNeeds = (need ?? needs) !== undefined;
    this.isPlain = needs === undefined ? this.need === 1 : isWantedList(needs);
    if (this.values) this.settings.values = digestOfTable(this.values);
    if (this.need !== 1) this.settings.need = this.need;
    if (this.needs) this.settings[this.isPlain ? 'wanted' : 'needs'] = digestOfTable(this.needs);
  }

  readonly needOf = (item: string): number => (this.needs ? (this.needs.get(item) ?? 0) : this.need);

  readonly worthOf = (item: string): number => this.values?.get(item) ?? 1;

  /** f once the need of each of these items is met. */
  totalOf(items: Iterable<string>): number {
    let total = 0;
    for (const item of items) total += this.worthOf(item) * this.needOf(item);
    return total;
  }
}
