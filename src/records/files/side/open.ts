import { parseJson } from '../../messages/json/parse.js';
import { openBytes } from '../bytes.js';
import { detectFormat, isJson, withBinaryTable } from '../formats.js';
import { recordText } from '../json/records.js';
import { eachJsonValue } from '../json/values.js';
import { refusing, type Lines } from '../lines.js';
import type { FileOptions } from '../options.js';
import { faultAt } from '../reading.js';
import { openSource } from '../source.js';
import { openCsv } from '../tables/csv.js';
import { checkWidth, type Row, type Table } from '../tables/rows.js';
import { textOf, type Text } from '../text.js';

const LIMITS = { maxRecordBytes: 256 * 1024 * 1024, maxDepth: 8 };

/** What the flags for the input may settle for these files too. */
export type SideOptions = Pick<FileOptions, 'encoding' | 'decimal'> & {
  /** The input's own field or columns, which reference points may share. */
  payload?: string;
  /** The input's field of groups. Reference points that have it too belong to one group each. */
  groupBy?: string;
  /** Tells the user of something that was assumed. */
  note?: (text: string) => void;
};

/** A file beside the input. A RecordError in a visit becomes a UsageError that names the line. */
export interface SideFile {
  readonly name: string;
  /** The start of its text. */
  readonly sample: string;
  readonly isJson: boolean;
  eachJson(visit: (record: unknown) => void): Promise<void>;
  /** `wanted` are the column names hoped for. */
  table(wanted: readonly string[], headerLine?: number): Table;
  eachRow(table: Table, visit: (row: Row) => void): Promise<void>;
  note(text: string): void;
}

function textFile(text: Text, refuse: Lines['refuse']): Pick<SideFile, 'sample' | 'isJson' | 'eachJson' | 'table'> {
  const reading: Lines = { text, options: { limits: LIMITS }, note: () => undefined, refuse };
  const visitJson = (record: string | undefined, visit: (record: unknown) => void): void => {
    if (record === undefined) return;
    text.checkEncoding(record);
    visit(parseJson(record));
  };
  return {
    sample: text.sample,
    isJson: isJson(detectFormat(text)),
    async eachJson(visit) {
      await eachJsonValue(reading, (bytes, start, end, line) =>
        refusing(reading, line, () => visitJson(recordText(bytes, start, end), visit)),
      );
    },
    table: (wanted, headerLine) => openCsv({ ...reading, options: { limits: LIMITS, headerLine } }, wanted),
  };
}

export async function withSideFile(
  path: string,
  options: SideOptions,
  read: (file: SideFile) => Promise<void>,
): Promise<void> {
  const source = await openSource(path);
  const bytes = await openBytes(source);
  const { name, format } = bytes;
  const refuse: Lines['refuse'] = (line, error) => {
    throw faultAt(bytes, line, error.message, format && 'row');
  };
  const note = (text: string): void => options.note?.(`${name}: ${text}`);
  const eachRow: SideFile['eachRow'] = (table, visit) =>
    table.eachRow((row) =>
      refusing({ refuse }, row.line, () => {
        table.check?.(row);
        checkWidth(table, row);
        visit(row);
      }),
    );
  try {
    if (!format)
      return await read({
        name,
        note,
        eachRow,
        ...textFile(await textOf(bytes, { encoding: options.encoding }), refuse),
      });
    await withBinaryTable(format, { name, note, options: {}, source, bytes }, (table) =>
      read({ name, note, eachRow, table, sample: '', isJson: false, eachJson: () => Promise.resolve() }),
    );
  } finally {
    bytes.close();
  }
}
