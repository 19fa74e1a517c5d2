import { nameOf } from '../../../core/element.js';
import { RecordError } from '../../../core/errors.js';
import { isFields } from '../../fields/field-path.js';
import type { NumberReader } from '../numbers.js';
import { cellLimit, positions, takesAmounts, type Reading } from '../reading.js';
import { cellOf } from '../tables/rows.js';
import { Marks } from './marks.js';

const isBit = (entry: unknown): boolean =>
  typeof entry === 'boolean' || entry === 0 || entry === 1 || entry === '0' || entry === '1';

/** The length of lists that are the rows of a matrix: all as long, and of marks that repeat, as names would not. */
export function widthAsRows(sample: readonly unknown[], isKnown = false): number | undefined {
  const lists = sample.filter((value): value is unknown[] => Array.isArray(value));
  const width = lists[0]?.length;
  if (isKnown) return width;
  const isMatrix = lists.every(
    (list) => list.length === width && list.every((entry) => entry === null || isBit(entry)),
  );
  return isMatrix && lists.some((list) => new Set(list).size < list.length) ? width : undefined;
}

/** True for a map that says of each name whether it is there. */
export const isMapOfMarks = (value: unknown): boolean => isFields(value) && Object.values(value).every(isBit);

/** A tuple is one item, and is named as Python would print it. */
function tupleName(entries: unknown[]): string {
  const nameOfEntry = (entry: unknown): string => {
    if (Array.isArray(entry)) return tupleName(entry);
    const name = nameOf(entry);
    return name === undefined || /[,()]/.test(name) ? JSON.stringify(entry) : name;
  };
  return `(${entries.map(nameOfEntry).join(', ')})`;
}

/** Turns the lists and maps that a column holds into the items that they stand for. */
export class ItemValues {
  private readonly positions: string[] | undefined;
  private readonly marks: Marks;

  constructor(
    private readonly reading: Reading,
    numbers: NumberReader,
    sample: readonly unknown[],
  ) {
    const { cells } = reading.options;
    const limit = cellLimit(reading.options);
    this.marks = new Marks(reading, numbers, []);
    const width = cells === 'names' ? undefined : widthAsRows(sample, cells !== undefined || limit !== undefined);
    if (width === undefined) return;
    reading.layout.items = this.positions = positions(width);
    if (cells === undefined && !limit) {
      reading.note(`each list is read as ${width} marks, for the items 1 to ${width}; --cells names reads it as names`);
    }
  }

  read(value: unknown): unknown {
    if (Array.isArray(value)) return this.positions ? this.readRow(this.positions, value) : this.readNames(value);
    const { objective, cells } = this.reading.options;
    const limit = cellLimit(this.reading.options);
    if (!isFields(value) || (!limit && cells === undefined && (takesAmounts(objective) || !isMapOfMarks(value))))
      return value;
    return this.readRow(Object.keys(value), Object.values(value));
  }

  private readRow(names: readonly string[], entries: readonly unknown[]): unknown {
    if (entries.length !== names.length) {
      throw new RecordError('invalid-row', `the list has ${entries.length} marks, and the first has ${names.length}`);
    }
    return this.marks.payloadOf(names, (index) => this.marks.amountOf(cellOf(entries[index])));
  }

  private readNames(entries: unknown[]): unknown[] {
    if (entries.every((entry) => typeof entry === 'string' || Number.isFinite(entry))) return entries;
    if (entries.some((entry) => Array.isArray(entry))) this.reading.note('a list or a tuple inside a list is one item');
    return entries
      .filter((entry) => entry !== null && entry !== undefined && !Number.isNaN(entry))
      .map((entry) => (Array.isArray(entry) ? tupleName(entry) : entry));
  }
}
