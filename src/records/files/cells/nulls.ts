import { describeValue } from '../../../core/errors.js';
import { looksNumeric } from '../numbers.js';
import type { Reading } from '../reading.js';
import type { Table } from '../tables/rows.js';
import { mayBeLiteral } from './literals.js';

/** What databases, pandas and spreadsheets write for no value. */
const NULL_CELLS = ['NULL', 'null', '(null)', '\\N', 'None', 'NaN', 'nan', '<NA>', 'N/A', 'n/a', '#N/A'];

/** Tells a cell that holds no names from a name. NA is R's null, but also North America and Namibia. */
export class Nulls {
  private readonly words: Set<string>;
  private readonly noted = new Set<string>();

  constructor(
    private readonly reading: Pick<Reading, 'options' | 'note'>,
    sample: readonly string[],
    private readonly table: Pick<Table, 'quotesText' | 'hasNulls'>,
    more: readonly string[] = [],
  ) {
    const { missing } = reading.options;
    this.words = new Set(missing ?? [...NULL_CELLS, ...more]);
    if (missing) return;
    const others = sample.filter((cell) => cell !== '' && cell !== 'NA' && !this.words.has(cell));
    const isNumbers = (cell: string): boolean => looksNumeric(cell) || /^[\d\s,;|]+$/.test(cell);
    const isR = others.some((cell) => cell.startsWith('c('));
    if (isR || (others.length > 0 && others.every((cell) => mayBeLiteral(cell) || isNumbers(cell))))
      this.words.add('NA');
    // A word that a plain list has among its names is one of them.
    for (const cell of others) {
      if (!mayBeLiteral(cell)) for (const name of cell.split(/[|;,]/)) this.words.delete(name.trim());
    }
  }

  /** `row` is asked only for how it spells an NA. */
  has(cell: string, row: { readonly original: string }): boolean {
    if (cell !== 'NA') return this.words.has(cell) && this.note(cell, true);
    if (this.reading.options.missing) return this.words.has(cell);
    if (this.table.hasNulls) return false;
    // Where all text is in quotes, as R has it, a bare NA is no name.
    return this.note(cell, this.table.quotesText ? !row.original.includes('"NA"') : this.words.has(cell));
  }

  private note(cell: string, isNull: boolean): boolean {
    if (this.noted.has(cell) || this.reading.options.missing) return isNull;
    this.noted.add(cell);
    const reading = isNull ? "no item; --missing '' makes it a name" : "an item's name; --missing NA makes it none";
    this.reading.note(`the cell ${describeValue(cell)} is read as ${reading}`);
    return isNull;
  }
}
