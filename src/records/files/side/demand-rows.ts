import type { Element } from '../../../core/element.js';
import { type Fields, isFields } from '../../fields/field-path.js';
import type { NumberReader } from '../numbers.js';
import { askedFields, endSifting, sieveOf } from '../sieve.js';
import { askedReader, columnOfField } from '../tables/asked.js';
import type { ColumnFinder } from '../tables/columns.js';
import { cellsReader } from '../tables/fields.js';
import type { Row, Table } from '../tables/rows.js';
import type { SideFile, SideOptions } from './open.js';

/** What an item or a point brings along from its record. */
export interface Extras {
  /** Those that `targetPer` reads. */
  readonly fields?: Element['fields'];
  /** With `keepsFields`: its columns, but for those that were read as its parts. */
  readonly record?: Fields;
}

/** Applies `where` and `targetPer` to the records of a file of the demand. */
export class DemandRows {
  private readonly sieve;
  /** The fields that something other than the point's parts is read from. */
  readonly asked: readonly string[];

  constructor(
    private readonly file: Pick<SideFile, 'name' | 'note'>,
    private readonly options: SideOptions,
  ) {
    this.sieve = sieveOf(options);
    this.asked = [...askedFields(options), ...(options.sparedFields ?? [])];
  }

  askedColumns(finder: ColumnFinder): (number | undefined)[] {
    return this.asked.map((name) => columnOfField(finder, name));
  }

  /** Undefined if the record does not count. */
  ofRecord(
    given: unknown,
    whole = (): Fields | undefined => (isFields(given) ? given : undefined),
  ): Extras | undefined {
    const { sieve, options } = this;
    const record = isFields(given) ? given : {};
    if (sieve?.see(record)) return undefined;
    return { ...(sieve?.rules && { fields: sieve.rules.in(record) }), ...(options.keepsFields && { record: whole() }) };
  }

  /** The same for a table's rows. */
  rowReader(table: Table, finder: ColumnFinder, numbers: NumberReader): (row: Row) => Extras | undefined {
    const recordOf = this.sieve && askedReader(this.sieve, table, { finder, numbers });
    const cellsOf = this.options.keepsFields && table.hasHeader ? cellsReader(table) : undefined;
    return (row) => this.ofRecord(recordOf?.(row), () => cellsOf?.(row));
  }

  end(): void {
    endSifting(this.sieve, this.file.name, this.file.note);
  }
}
