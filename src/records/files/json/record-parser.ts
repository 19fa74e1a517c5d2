import { checkRecordSize, RECORD_LIMITS } from '../../fields/limits.js';
import { parseJson } from '../../messages/json/parse.js';
import { type Lines, refusing } from '../lines.js';
import { type JsonRecords, withNullForNaN } from './values.js';

/** Starts each line of a JSON text sequence, as GDAL writes GeoJSON. */
const RECORD_SEPARATOR = 0x1e;

/** A record's text, or undefined for a line that holds none. Joined files leave a byte-order mark, which trim drops. */
export function recordText(bytes: Buffer, start: number, end: number): string | undefined {
  const text = bytes.toString('utf8', bytes[start] === RECORD_SEPARATOR ? start + 1 : start, end).trim();
  if (text === '' || text === '```') return undefined;
  return text.endsWith('},') ? text.slice(0, -1) : text;
}

/** Parses the records of one file. */
export class RecordParser {
  /** False if the last record needed a repair. */
  wasValid = true;
  private readonly limits;

  constructor(private readonly reading: Lines) {
    this.limits = reading.options.limits ?? RECORD_LIMITS;
  }

  parse(text: string): unknown {
    this.reading.text.checkEncoding(text);
    checkRecordSize(text.length, this.limits);
    try {
      this.wasValid = true;
      return parseJson(text, this.limits.maxDepth);
    } catch (error) {
      const repaired = withNullForNaN(text);
      if (repaired === text) throw error;
      this.wasValid = false;
      return parseJson(repaired, this.limits.maxDepth);
    }
  }

  /** A RecordError, be it from the parser or from the visit, refuses the record. */
  each(records: JsonRecords, visit: (record: unknown, line: number, text: string) => void): Promise<void> {
    return records.each((bytes, start, end, line) => {
      const text = recordText(bytes, start, end);
      if (text !== undefined) refusing(this.reading, line, () => visit(this.parse(text), line, text));
    });
  }
}
