import { tryOut } from '../../../core/errors.js';
import { FieldPath } from '../../fields/field-path.js';
import { RECORD_LIMITS } from '../../fields/limits.js';
import { withBytes } from '../bytes.js';
import { refuseForeign } from '../foreign.js';
import { detectFormat, isJson, withBinaryTable } from '../formats.js';
import { RecordParser } from '../json/record-parser.js';
import { type JsonRecords, streamedRecords } from '../json/values.js';
import { refusing, type Lines } from '../lines.js';
import { faultAt, type ReadOptions } from '../reading.js';
import { openSource } from '../source.js';
import type { ColumnFinder } from '../tables/columns.js';
import { openCsv } from '../tables/csv.js';
import { openPrinted } from '../tables/printed.js';
import { checkRow, type Row, type Table } from '../tables/rows.js';
import { eachDataRow, type Totals } from '../tables/totals.js';
import { textOf, type Text } from '../text.js';

const LIMITS = { ...RECORD_LIMITS, maxRecordBytes: 256 * 1024 * 1024 };
const XML = /^\s*<(\?xml|!--|!DOCTYPE|testsuite)/;

type DemandPart = 'id' | 'value' | 'need';

/** What the flags for the input may settle for these files too. */
export type SideOptions = Pick<
  ReadOptions,
  'encoding' | 'decimal' | 'where' | 'rules' | 'sparedFields' | 'keepsFields'
> & {
  /** The input's own field or columns, which reference points may share. */
  payload?: string;
  /** The input's field of groups. Reference points that have it too belong to one group each. */
  groupBy?: string;
  /** For a file on its way to the demand's topic: that topic's own fields. A field of needs is then read too. */
  demandFields?: { readonly [part in DemandPart]?: string };
  /** Tells the user of something that was assumed. */
  note?: (text: string) => void;
  /** Is called if 8c16965 read the places otherwise: with their axes swapped, or with other ids or values. */
  onOtherReading?: () => void;
};

const USUAL_NAMES = { id: ['id', 'name'], value: ['value'], need: ['need'] };

/** The names that a part of a point may go by, in order of preference. */
export function namesOf(part: DemandPart, { demandFields }: SideOptions): string[] {
  if (part === 'need' && !demandFields) return [];
  const own = demandFields?.[part];
  return own === undefined ? USUAL_NAMES[part] : [own, ...USUAL_NAMES[part]];
}

export const columnNamed = (finder: ColumnFinder, names: readonly string[]): number | undefined =>
  names.map((name) => finder.named(name)).find((index) => index !== undefined);

/** Finds the first of these fields that a record has. */
export function fieldNamed(names: readonly string[]): (record: unknown) => unknown {
  const paths = names.map((name) => new FieldPath(name));
  return (record) => {
    const found = paths.map((path) => path.find(record));
    return found.find((value) => value !== undefined && value !== null) ?? (found.includes(null) ? null : undefined);
  };
}

/** A file beside the input. A RecordError in a visit becomes a UsageError that names the line. */
export interface SideFile {
  readonly name: string;
  /** Its text, if that is JSON. Any other file is a table. */
  readonly json?: Lines;
  /** `wanted` are the column names hoped for. */
  table(wanted: readonly string[], headerLine?: number): Table;
  /** With `totals`, a last row of totals is left out. */
  eachRow(table: Table, visit: (row: Row) => void, totals?: Totals): Promise<void>;
  readonly note: (text: string) => void;
}

export const eachRecord = (json: Lines, visit: (record: unknown) => void, records?: JsonRecords): Promise<void> =>
  new RecordParser(json).each(records ?? streamedRecords(json), visit);

/** XML is refused, unless there is a `readXml`. */
export async function withSideFile<Result>(
  path: string,
  options: SideOptions,
  read: (file: SideFile) => Promise<Result>,
  readXml?: (text: Text) => Promise<Result>,
): Promise<Result> {
  const source = await openSource(path);
  return withBytes(source, async (bytes) => {
    const { name, format } = bytes;
    const unit = format ? 'row' : 'line';
    const refuse: Lines['refuse'] = (line, error) => {
      throw faultAt(bytes, line, error.message, unit);
    };
    // The flags that lay out the input do not reach this file.
    const note = (text: string): void => options.note?.(`${name}: ${text.replace(/; --(header-line|sheet) .*/, '')}`);
    const eachRow: SideFile['eachRow'] = (table, visit, totals) => {
      const take = (row: Row): void =>
        refusing({ refuse }, row.line, () => {
          checkRow(table, row);
          visit(row);
        });
      if (!totals) return table.eachRow(take);
      const amountOf = (row: Row): number => tryOut(() => totals.amountOf(row)) ?? NaN;
      return eachDataRow({ note, unit }, table, { ...totals, amountOf }, take);
    };
    const file = { name, note, eachRow };
    if (format)
      return withBinaryTable(format, { name, note, options: {}, source, bytes }, (table) => read({ ...file, table }));

    const text = await textOf(bytes, options);
    if (readXml && XML.test(text.sample)) return readXml(text);
    refuseForeign(text);
    const lines = { name, text, options: { limits: LIMITS }, note, refuse };
    const table: SideFile['table'] = (wanted, headerLine) =>
      (headerLine === undefined && openPrinted(lines)) ||
      openCsv({ ...lines, options: { limits: LIMITS, headerLine } }, wanted);
    return read({ ...file, table, json: isJson(detectFormat(text)) ? lines : undefined });
  });
}
