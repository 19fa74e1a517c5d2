import { pipeline } from 'node:stream/promises';
import { CsvError, parse, type Options } from 'csv-parse';
import { parse as parseAll } from 'csv-parse/sync';
import { RECORD_LIMITS } from '../../fields/limits.js';
import { ASCII } from '../../messages/json/ascii.js';
import type { Chunks } from '../bytes.js';
import type { Lines } from '../lines.js';
import { faultAt } from '../reading.js';
import type { Row } from './rows.js';

const { CARRIAGE_RETURN, LINE_FEED } = ASCII;
/** A longer line is left to the parser, which does not copy it for each chunk. */
const MAX_PLAIN_LINE = 1024 * 1024;

interface Parsed {
  record: string[];
  raw: string;
}

const parserOptions = (delimiter: string): Options => ({
  delimiter,
  record_delimiter: ['\r\n', '\n', '\r'],
  raw: true,
  ltrim: true,
  relax_quotes: true,
  relax_column_count: true,
});

/** Numbers records by their first line, and drops the blank ones. */
class RowMaker {
  line = 1;

  fromParser({ record, raw }: Parsed): Row | undefined {
    const original = raw.replace(/\r?\n?$/, '');
    // With spaces after its closing quote, the parser leaves a cell's quotes on.
    const cells = record.map((cell) => (cell.startsWith('"') ? cell.replace(/^"(.*)"\s+$/s, '$1') : cell));
    const row = this.make(cells, original);
    this.line += original.match(/\r\n?|\n/g)?.length ?? 0;
    return row;
  }

  make(cells: string[], original: string): Row | undefined {
    const line = this.line++;
    for (let at = 0; at < cells.length; at++) cells[at] = cells[at]!.trim();
    return cells.some(Boolean) && original !== '```' ? { cells, line, original } : undefined;
  }
}

/** Up to `count` of the first rows of a text. */
export function parseRows(text: string, delimiter: string, count: number): Row[] {
  const options = { ...parserOptions(delimiter), skip_records_with_error: true, to: count };
  const maker = new RowMaker();
  return (parseAll(text, options) as unknown as Parsed[]).flatMap((parsed) => maker.fromParser(parsed) ?? []);
}

/** Undefined if the line needs the parser: a quote in it is out of place, or is closed on a later line. */
function splitLine(line: string, delimiter: string): string[] | undefined {
  if (!line.includes('"')) return line.split(delimiter);
  const cells: string[] = [];
  for (let start = 0, end; start <= line.length; start = end + delimiter.length) {
    if (line[start] === '"') {
      end = line.indexOf('"', start + 1) + 1;
      while (end > 0 && line[end] === '"') end = line.indexOf('"', end + 1) + 1;
      if (end === 0 || (end < line.length && !line.startsWith(delimiter, end))) return undefined;
      cells.push(line.slice(start + 1, end - 1).replaceAll('""', '"'));
    } else {
      end = line.indexOf(delimiter, start);
      if (end < 0) end = line.length;
      cells.push(line.slice(start, end));
      if (cells.at(-1)!.includes('"')) return undefined;
    }
  }
  return cells;
}

/** Visits lines for as long as they need no parser, which is several times faster, and passes on the rest of the file. */
async function* afterPlainLines(chunks: Chunks, limit: number, visit: (line: string) => boolean): Chunks {
  let rest: Buffer | undefined = Buffer.alloc(0);
  for await (const chunk of chunks) {
    if (!rest) {
      yield chunk;
      continue;
    }
    const bytes: Buffer = Buffer.concat([rest, chunk]);
    let start = 0;
    let end = bytes.indexOf(LINE_FEED);
    for (; end >= 0 && end - start < limit; end = bytes.indexOf(LINE_FEED, start)) {
      const line = bytes.toString('utf8', start, end > start && bytes[end - 1] === CARRIAGE_RETURN ? end - 1 : end);
      if (line.includes('\r') || !visit(line)) break;
      start = end + 1;
    }
    rest = end < 0 && bytes.length - start < limit ? bytes.subarray(start) : undefined;
    if (!rest) yield bytes.subarray(start);
  }
  if (rest) yield rest;
}

export async function eachCsvRow(
  { text, options }: Lines,
  delimiter: string,
  visit: (row: Row) => void,
): Promise<void> {
  const limit = (options.limits ?? RECORD_LIMITS).maxRecordBytes;
  const maker = new RowMaker();
  const handOn = (row: Row | undefined): null => {
    if (row) visit(row);
    return null;
  };
  const parser = parse({
    ...parserOptions(delimiter),
    max_record_size: limit,
    on_record: (parsed) => handOn(maker.fromParser(parsed as unknown as Parsed)),
  });
  const visitPlain = (line: string): boolean => {
    const cells = splitLine(line, delimiter);
    if (cells) handOn(maker.make(cells, line));
    return cells !== undefined;
  };
  try {
    await pipeline(afterPlainLines(text.chunks, Math.min(limit, MAX_PLAIN_LINE), visitPlain), parser.resume());
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    if (error.code === 'CSV_QUOTE_NOT_CLOSED') throw faultAt(text, maker.line, 'a quote in this row is never closed');
    const tooLong = `the row is longer than the limit of ${limit} bytes, or a quote in it is never closed`;
    throw faultAt(text, maker.line, error.code === 'CSV_MAX_RECORD_SIZE' ? tooLong : error.message);
  }
}
