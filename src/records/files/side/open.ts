import { tryOut } from '../../../core/errors.js';
import type { Space } from '../../../objectives/radius/space.js';
import { parseJson } from '../../messages/json/parse.js';
import { openBytes } from '../bytes.js';
import { refuseForeign } from '../foreign.js';
import { detectFormat, isJson, withBinaryTable } from '../formats.js';
import { recordText } from '../json/records.js';
import { eachJsonValue, type JsonRecords, type Visit, withNullForNaN } from '../json/values.js';
import { refusing, type Lines } from '../lines.js';
import type { FileOptions } from '../options.js';
import type { PointFile } from '../points.js';
import { faultAt } from '../reading.js';
import { openSource, type Source } from '../source.js';
import { openCsv } from '../tables/csv.js';
import { openPrinted } from '../tables/printed.js';
import { checkWidth, type Row, type Table } from '../tables/rows.js';
import { eachDataRow, type Totals } from '../tables/totals.js';
import { textOf, type Text } from '../text.js';
import type { Found } from './place.js';

const LIMITS = { maxRecordBytes: 256 * 1024 * 1024, maxDepth: 8 };

/** What the flags for the input may settle for these files too. */
export type SideOptions = Pick<FileOptions, 'encoding' | 'decimal'> & {
  /** The input's own field or columns, which reference points may share. */
  payload?: string;
  /** The input's field of groups. Reference points that have it too belong to one group each. */
  groupBy?: string;
  /** Tells the user of something that was assumed. */
  note?: (text: string) => void;
  /** Is called if 8c16965 read the places otherwise: with their axes swapped, or with other ids or values. */
  onOtherReading?: () => void;
};

/** A file beside the input. A RecordError in a visit becomes a UsageError that names the line. */
export interface SideFile {
  readonly name: string;
  /** The start of its text. */
  readonly sample: string;
  readonly isJson: boolean;
  /** `unwrap` may find the records inside one object. */
  eachJson(
    visit: (record: unknown) => void,
    unwrap?: (lines: Lines) => Promise<JsonRecords | undefined>,
  ): Promise<void>;
  /** `wanted` are the column names hoped for. */
  table(wanted: readonly string[], headerLine?: number): Table;
  /** With `totals`, a last row of totals is left out. */
  eachRow(table: Table, visit: (row: Row) => void, totals?: Omit<Totals, 'leftOut'>): Promise<void>;
  readonly note: (text: string) => void;
}

/** What the readers of places work with. */
export interface PlaceReading {
  readonly space: Space;
  readonly options: SideOptions;
  readonly pointFile: PointFile;
  readonly add: (found: Found) => void;
}

function textFile(
  text: Text,
  refuse: Lines['refuse'],
  note: Lines['note'],
): Pick<SideFile, 'sample' | 'isJson' | 'eachJson' | 'table'> {
  refuseForeign(text);
  const reading = { name: text.name, text, options: { limits: LIMITS }, note, refuse };
  const visitJson = (record: string | undefined, visit: (record: unknown) => void): void => {
    if (record === undefined) return;
    text.checkEncoding(record);
    visit(tryOut(() => parseJson(record)) ?? parseJson(withNullForNaN(record)));
  };
  return {
    sample: text.sample,
    isJson: isJson(detectFormat(text)),
    async eachJson(visit, unwrap) {
      const visitBytes: Visit = (bytes, start, end, line) =>
        refusing(reading, line, () => visitJson(recordText(bytes, start, end), visit));
      const records = await unwrap?.(reading);
      await (records ? records.each(visitBytes) : eachJsonValue(reading, visitBytes));
    },
    table: (wanted, headerLine) =>
      (headerLine === undefined && openPrinted(reading)) ||
      openCsv({ ...reading, options: { limits: LIMITS, headerLine } }, wanted),
  };
}

export async function withSideFile(
  given: string | Source,
  options: SideOptions,
  read: (file: SideFile) => Promise<void>,
): Promise<void> {
  const source = typeof given === 'string' ? await openSource(given) : given;
  const bytes = await openBytes(source);
  const { name, format } = bytes;
  const refuse: Lines['refuse'] = (line, error) => {
    throw faultAt(bytes, line, error.message, format && 'row');
  };
  // The flags that lay out the input do not reach this file.
  const note = (text: string): void => options.note?.(`${name}: ${text.replace(/; --(header-line|sheet) .*/, '')}`);
  const eachRow: SideFile['eachRow'] = (table, visit, totals) => {
    const take = (row: Row): void =>
      refusing({ refuse }, row.line, () => {
        table.check?.(row);
        checkWidth(table, row);
        visit(row);
      });
    if (!totals) return table.eachRow(take);
    const amountOf = (row: Row): number => tryOut(() => totals.amountOf(row)) ?? NaN;
    const leftOut = (line: number): void =>
      note(`${format ? 'row' : 'line'} ${line} is a row of totals, so it is left out`);
    return eachDataRow(table, { ...totals, amountOf, leftOut }, take);
  };
  try {
    if (!format)
      return await read({
        name,
        note,
        eachRow,
        ...textFile(await textOf(bytes, { encoding: options.encoding, note: options.note }), refuse, note),
      });
    await withBinaryTable(format, { name, note, options: {}, source, bytes }, (table) =>
      read({ name, note, eachRow, table, sample: '', isJson: false, eachJson: () => Promise.resolve() }),
    );
  } finally {
    bytes.close();
  }
}
