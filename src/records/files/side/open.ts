import { parseJson } from '../../messages/json/parse.js';
import { detectFormat, isJson } from '../formats.js';
import { recordText } from '../json/records.js';
import { eachJsonValue } from '../json/values.js';
import { refusing, type Lines } from '../lines.js';
import type { FileOptions } from '../options.js';
import { faultAt } from '../reading.js';
import { openSource } from '../source.js';
import { openCsv } from '../tables/csv.js';
import type { Row, Table } from '../tables/rows.js';
import { checkWidth } from '../tables/table.js';
import { openText } from '../text.js';

const LIMITS = { maxRecordBytes: 256 * 1024 * 1024, maxDepth: 8 };

/** What the flags for the input may settle for these files too. */
export type SideOptions = Pick<FileOptions, 'encoding' | 'decimal'> & {
  /** The input's own field or columns, which reference points may share. */
  payload?: string;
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

export async function withSideFile(
  path: string,
  options: SideOptions,
  read: (file: SideFile) => Promise<void>,
): Promise<void> {
  const text = await openText(await openSource(path), { encoding: options.encoding });
  const reading: Lines = {
    text,
    options: { limits: LIMITS },
    note: () => undefined,
    refuse(line, error) {
      throw faultAt(text, line, error.message);
    },
  };
  const visitJson = (record: string | undefined, visit: (record: unknown) => void): void => {
    if (record === undefined) return;
    text.checkEncoding(record);
    visit(parseJson(record));
  };
  try {
    await read({
      name: text.name,
      sample: text.sample,
      isJson: isJson(detectFormat(text)),
      async eachJson(visit) {
        await eachJsonValue(reading, (bytes, start, end, line) =>
          refusing(reading, line, () => visitJson(recordText(bytes, start, end), visit)),
        );
      },
      table: (wanted, headerLine) => openCsv({ ...reading, options: { limits: LIMITS, headerLine } }, wanted),
      eachRow: (table, visit) =>
        table.eachRow((row) =>
          refusing(reading, row.line, () => {
            text.checkEncoding(row.original);
            checkWidth(table, row);
            visit(row);
          }),
        ),
      note: (note) => options.note?.(`${text.name}: ${note}`),
    });
  } finally {
    text.close();
  }
}
