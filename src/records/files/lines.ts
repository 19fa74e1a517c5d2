import { RecordError } from '../../core/errors.js';
import { RECORD_LIMITS } from '../fields/limits.js';
import { faultAt, type TextReading } from './reading.js';

const LINE_FEED = 10;
const MAX_TITLE_LINES = 20;

export type Lines = Pick<TextReading, 'text' | 'refuse' | 'note'> & {
  readonly options: Pick<TextReading['options'], 'limits' | 'headerLine'>;
};

export type VisitBytes = (bytes: Buffer, start: number, end: number, line: number) => void;

/** The part of a record that earlier chunks held. Past the size limit it keeps nothing. */
export class Carry {
  length = 0;
  private pieces: Buffer[] = [];
  private readonly limit: number;

  constructor(private readonly reading: Lines) {
    this.limit = (reading.options.limits ?? RECORD_LIMITS).maxRecordBytes;
  }

  add(piece: Buffer, line: number): void {
    const fitted = this.length <= this.limit;
    this.length += piece.length;
    if (this.length <= this.limit) return void this.pieces.push(piece);
    this.pieces = [];
    const message = `the record is longer than the limit of ${this.limit} bytes`;
    if (fitted) this.reading.refuse(line, new RecordError('limit-exceeded', message));
  }

  /** Visits the record that `piece` ends. One that was refused is empty. */
  finish(piece: Buffer, line: number, visit: VisitBytes): void {
    this.add(piece, line);
    const whole = Buffer.concat(this.pieces);
    [this.pieces, this.length] = [[], 0];
    visit(whole, 0, whole.length, line);
  }
}

/** Visits each line in place, without its line feed. This loop allocates nothing for a line. */
export async function eachLineOfBytes(reading: Lines, visit: VisitBytes): Promise<void> {
  const carry = new Carry(reading);
  let line = 1;
  const split = (chunk: Buffer): void => {
    let start = 0;
    for (let end = chunk.indexOf(LINE_FEED); end >= 0; end = chunk.indexOf(LINE_FEED, start)) {
      if (carry.length === 0) visit(chunk, start, end, line++);
      else carry.finish(chunk.subarray(start, end), line++, visit);
      start = end + 1;
    }
    if (start < chunk.length) carry.add(chunk.subarray(start), line);
  };
  for await (const chunk of reading.text.chunks) split(chunk);
  if (carry.length > 0) carry.finish(Buffer.alloc(0), line, visit);
}

/** Runs `read`, and refuses the line if it throws a RecordError. */
export function refusing(reading: Pick<Lines, 'refuse'>, line: number, read: () => void): void {
  try {
    read();
  } catch (error) {
    if (!(error instanceof RecordError)) throw error;
    reading.refuse(line, error);
  }
}

/** Visits a line that is not blank, trimmed. A RecordError refuses it. */
export function visitLine(
  reading: Lines,
  whole: string,
  line: number,
  visit: (text: string, line: number) => void,
): void {
  const text = whole.trim();
  if (text === '') return;
  refusing(reading, line, () => {
    reading.text.checkEncoding(text);
    visit(text, line);
  });
}

/** `visitLine` for each line after the first `skipped`. */
export async function eachLine(
  reading: Lines,
  skipped: number,
  visit: (text: string, line: number) => void,
): Promise<void> {
  await eachLineOfBytes(reading, (bytes, start, end, line) => {
    if (line > skipped) visitLine(reading, bytes.toString('utf8', start, end), line, visit);
  });
}

export function sampleLines({ text }: Pick<Lines, 'text'>): string[] {
  return text.sample.split('\n', 2000).map((line) => line.trim());
}

export const isComment = (line: string): boolean => /^(#|%|\/\/|```)/.test(line);

/**
 * How many lines stand above the data. Besides comments, these are lines that `isData` rejects and that `isTitle`
 * vouches for, since a bad first record must not pass for a title.
 */
export function countTitleLines(
  reading: Lines,
  isData: (line: string) => boolean,
  isTitle: (above: string[], below: string[]) => boolean,
): number {
  if (reading.options.headerLine !== undefined) return reading.options.headerLine;
  const lines = sampleLines(reading);
  const first = lines.findIndex(isData);
  const above = lines.slice(0, Math.max(first, 0));
  const titles = above.filter((line) => line !== '' && !isComment(line));
  if (titles.length === 0) return above.length;
  if (titles.length > MAX_TITLE_LINES || !isTitle(above, lines.slice(first).filter(Boolean))) return 0;
  reading.note(`the data starts on line ${first + 1}; --header-line 0 reads the lines above it too`);
  return first;
}

export function wholeNumberAt(reading: Lines, line: number, token: string | undefined, what: string): number {
  if (token !== undefined && /^\d{1,15}$/.test(token)) return Number(token);
  throw faultAt(reading.text, line, `expected ${what}, not ${JSON.stringify(token?.slice(0, 60) ?? '')}`);
}
