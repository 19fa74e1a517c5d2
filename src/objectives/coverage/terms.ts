import type { DemandEntry } from '../../core/demand.js';
import { digestOf } from '../digest.js';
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

const digestOfTable = (table: ReadonlyMap<string, number>): string =>
  digestOf(JSON.stringify([...table].sort(([a], [b]) => (a < b ? -1 : 1))));

const isWantedList = (needs: unknown): needs is WantedList => Array.isArray(needs) || needs instanceof Set;

/** True for a list or a table of needs that has no item at all. */
export function isEmpty(needs: NeedOptions['needs']): boolean {
  if (typeof needs !== 'object' || needs === null) return false;
  return needs instanceof Map || needs instanceof Set ? needs.size === 0 : Object.keys(needs).length === 0;
}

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
  if (needs.size === 0 && !isEmpty(given))
    throw new UsageError('needs asks for nothing: it has no item with a need above 0');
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
  }

  get settings(): Record<string, string | number> {
    const { values, need, needs, isPlain } = this;
    return {
      ...(values && { values: digestOfTable(values) }),
      ...(need !== 1 && { need }),
      ...(needs && { [isPlain ? 'wanted' : 'needs']: digestOfTable(needs) }),
    };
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

/** If elements give only whole amounts, needs of 1 are a wanted list, whose sets and search are quicker. */
export function termsOver(entries: readonly DemandEntry[], givesWholes: boolean): Terms {
  const wanted = entries.filter(({ need }) => need > 0);
  const values = new Map(entries.filter(({ value }) => value !== 1).map(({ id, value }) => [id, value]));
  const isList = givesWholes && wanted.every(({ need }) => need === 1);
  const needs = isList ? wanted.map(({ id }) => id) : new Map(wanted.map(({ id, need }) => [id, need]));
  return new Terms({ values, needs });
}
