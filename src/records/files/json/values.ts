import { Readable } from 'node:stream';
import { StreamcoverError, UsageError } from '../../../core/errors.js';
import { ASCII } from '../../messages/json/ascii.js';
import { Carry, countTitleLines, eachLineOfBytes, sampleLines, type Lines, type VisitBytes } from '../lines.js';
import type { FileFields } from '../options.js';
import { faultAt, renderLines } from '../reading.js';

const { LINE_FEED, SPACE, QUOTE, COMMA, OPEN_BRACKET, BACKSLASH, CLOSE_BRACKET, OPEN_BRACE, CLOSE_BRACE } = ASCII;
/** Closes a code fence that was copied with the JSON. */
export const BACKTICK = 0x60;

/** The records of a JSON file, whatever its shape. */
export interface JsonRecords {
  /** With a limit it visits only the first records, and can be called again. */
  each(visit: VisitBytes, limit?: number): Promise<void>;
  render(texts: readonly string[]): string;
  /** True if the file is a table, whose cells may be null or text. */
  readonly isTable?: boolean;
  /** The parts that come from the file's shape, and not from a field. */
  readonly parts?: FileFields;
}

export const indented = (texts: readonly string[]): string => texts.map((text) => `\n  ${text}`).join(',');
export const renderArray = (texts: readonly string[]): string => `[${indented(texts)}\n]\n`;

const startsValue = (line: string): boolean => /^[{[]/.test(line);

/** Finds the values in a list or a sequence without parsing them, so that a file of any size can stream. */
class ValueScanner {
  private line = 1;
  private firstLine = 1;
  private place: 'before' | 'between' | 'value' | 'after';
  private depth = 0;
  private inString = false;
  private isEscaped = false;
  private readonly carry: Carry;

  constructor(
    private readonly reading: Lines,
    private readonly isArray: boolean,
    private readonly skipped: number,
    private readonly visit: VisitBytes,
  ) {
    this.place = isArray ? 'before' : 'between';
    this.carry = new Carry(reading);
  }

  write(chunk: Buffer): void {
    let start = 0;
    for (let at = 0; at < chunk.length; at++) {
      const byte = chunk[at]!;
      if (this.place === 'value' && this.endsBefore(byte)) this.finish(chunk, start, at);
      if (this.place !== 'value' && this.startsValue(byte)) start = at;
      if (byte === LINE_FEED) this.line++;
      if (this.place === 'value' && this.endsWith(byte)) this.finish(chunk, start, at + 1);
    }
    if (this.place === 'value') this.carry.add(chunk.subarray(start), this.firstLine);
  }

  end(): void {
    const { text } = this.reading;
    if (this.place === 'value') throw faultAt(text, this.firstLine, 'the file ends before this record is closed');
    if (this.isArray && this.place !== 'after') throw new UsageError(`${text.name} ends before its closing "]"`);
  }

  private startsValue(byte: number): boolean {
    if (byte <= SPACE || byte === COMMA || this.line <= this.skipped) return false;
    if (this.place === 'after' && byte === BACKTICK) return false;
    if (this.place !== 'between') {
      // Files that were joined hold one list after another.
      if (byte !== OPEN_BRACKET) throw faultAt(this.reading.text, this.line, 'there is text outside the JSON list');
      this.place = 'between';
    } else if (this.isArray && byte === CLOSE_BRACKET) {
      this.place = 'after';
    } else {
      this.place = 'value';
      this.firstLine = this.line;
    }
    return this.place === 'value';
  }

  /** A value with no brackets runs up to the next comma or the end of the list. */
  private endsBefore(byte: number): boolean {
    return this.depth === 0 && !this.inString && (byte === COMMA || byte === CLOSE_BRACKET || byte === LINE_FEED);
  }

  private endsWith(byte: number): boolean {
    if (this.isEscaped) this.isEscaped = false;
    else if (this.inString) {
      this.isEscaped = byte === BACKSLASH;
      // JSON has no line break in a string, so a missing quote spoils only its own line.
      this.inString = byte !== QUOTE && byte !== LINE_FEED;
    } else if (byte === QUOTE) this.inString = true;
    else if (byte === OPEN_BRACE || byte === OPEN_BRACKET) this.depth++;
    else if (byte === CLOSE_BRACE || byte === CLOSE_BRACKET) return --this.depth <= 0;
    return false;
  }

  private finish(chunk: Buffer, start: number, end: number): void {
    this.place = 'between';
    this.depth = 0;
    if (this.carry.length === 0) this.visit(chunk, start, end, this.firstLine);
    else this.carry.finish(chunk.subarray(start, end), this.firstLine, this.visit);
  }
}

export const countJsonTitleLines = (reading: Lines): number =>
  countTitleLines(reading, startsValue, (above) => above.at(-1) === '');

/** Visits the bytes of each record, and blank lines too. True if the records are in one list. */
async function eachJsonValue(reading: Lines, visit: VisitBytes): Promise<boolean> {
  const skipped = countJsonTitleLines(reading);
  const [first = '', second = ''] = sampleLines(reading).slice(skipped).filter(Boolean);
  const isArray = /^\[\s*([{[\]]|$)/.test(first + second) || first === '[';
  const isSequence = first.startsWith('{') && !first.endsWith('}') && second.startsWith('"');
  if (!isArray && !isSequence) {
    const visitData: VisitBytes = (bytes, start, end, line) => line > skipped && visit(bytes, start, end, line);
    await eachLineOfBytes(reading, skipped === 0 ? visit : visitData);
    return false;
  }
  const scanner = new ValueScanner(reading, isArray, skipped, visit);
  for await (const chunk of reading.text.chunks) scanner.write(chunk);
  scanner.end();
  return isArray;
}

/** JSON Lines, a JSON array, or indented objects one after another. */
export function streamedRecords(reading: Lines): JsonRecords {
  const { text } = reading;
  let isArray = false;
  return {
    render: (texts) => (isArray ? renderArray : renderLines)(texts),
    async each(visit, limit) {
      if (limit === undefined) return void (isArray = await eachJsonValue(reading, visit));
      const chunks = Readable.from([Buffer.from(text.sample)]);
      const sample = { ...reading, text: { ...text, chunks }, note: () => undefined, refuse: () => undefined };
      let count = 0;
      await eachJsonValue(sample, (...record) => count++ < limit && visit(...record)).catch((error: unknown) => {
        // The sample may end anywhere, and a real fault is met again in its turn.
        if (!(error instanceof StreamcoverError)) throw error;
      });
    },
  };
}

const STRING_OR_NOT_A_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|NaN|-?Infinity/g;

/** Python writes NaN and Infinity, which JSON does not have. */
export const withNullForNaN = (text: string): string =>
  text.replace(STRING_OR_NOT_A_NUMBER, (token) => (token.startsWith('"') ? token : 'null'));
