import { countTitleLines, eachLineOfBytes, isComment, refusing, sampleLines, visitLine } from '../lines.js';
import type { TextReading } from '../reading.js';
import type { Label } from './vertices.js';

const HEADER =
  /^"?(source|src|from|u|node|id)[\w ]*"?[\s,;]+"?(target|dst|dest|to|v|node|id)[\w ]*"?([\s,;]+"?\w+"?)?$/i;
const [TAB, RETURN, SPACE, COMMA, ZERO, SEMICOLON] = [9, 13, 32, 44, 48, 59];
const MOST_DIGITS = 9;

const isNumbers = (line: string): boolean => /^\d[\d\s,;.e+-]*$/i.test(line);

/** Commas separate only where nothing else does, since they may be decimal marks. */
function splitFields(text: string, delimiter?: string): string[] {
  const separator =
    delimiter ?? /[;\t]/.exec(text)?.[0] ?? (/^[^\s,]+\s+[^\s,]/.test(text) || !text.includes(',') ? ' ' : ',');
  const fields = text.split(separator === ' ' || (separator === '\t' && isNumbers(text)) ? /\s+/ : separator);
  while (fields.at(-1) === '') fields.pop();
  return fields.map((field) => field.trim().replace(/^"(.+)"$/, '$1'));
}

function countTitle(reading: TextReading): number {
  const lines = sampleLines(reading);
  const header = lines.findIndex((line) => line !== '' && !isComment(line));
  const isHeader = HEADER.test(lines[header] ?? '') && !/\d/.test(lines[header] ?? '');
  if (isHeader && reading.options.headerLine === undefined) return header + 1;
  // A line with a digit in it may be an edge, unless a blank line sets it off.
  const isSetOff = (above: string[]): boolean =>
    above.at(-1) === '' || !above.some((line) => !isComment(line) && /\p{N}/u.test(line));
  return countTitleLines(
    reading,
    isNumbers,
    (above, below) => isSetOff(above) && below.filter(isNumbers).length > 0.9 * below.length,
  );
}

/**
 * The usual line, without making a string: two or three plain whole numbers, with the same single mark between them.
 * Returns how many it wrote to `numbers`, or 0 for any other line.
 */
function readWholeNumbers(bytes: Buffer, start: number, end: number, numbers: number[]): number {
  if (bytes[end - 1] === RETURN) end--;
  let mark = 0;
  for (let count = 0, at = start; count < 3; at++) {
    const first = at;
    let value = 0;
    for (; at < end && (bytes[at]! - ZERO) >>> 0 <= 9; at++) value = (10 * value + bytes[at]! - ZERO) | 0;
    // A leading zero is part of a name.
    if (at === first || at - first > MOST_DIGITS || (bytes[first] === ZERO && at > first + 1)) return 0;
    numbers[count++] = value;
    if (at === end) return count > 1 ? count : 0;
    if (count === 1) mark = bytes[at]!;
    if (bytes[at] !== mark || (mark !== TAB && mark !== SPACE && mark !== COMMA && mark !== SEMICOLON)) return 0;
  }
  return 0;
}

/** Visits the fields of each line of data. They are good only during the call. A RecordError refuses the line. */
export async function eachEdgeLine(
  reading: TextReading,
  visit: (fields: readonly Label[], line: number) => void,
): Promise<void> {
  const skipped = countTitle(reading);
  const { delimiter } = reading.options;
  const numbers = [0, 0, 0];
  const pair = [0, 0];
  const visitText = (text: string, line: number): void => {
    const fields = isComment(text) ? [] : splitFields(text, delimiter);
    if (fields.length > 0) visit(fields, line);
  };
  await eachLineOfBytes(reading, (bytes, start, end, line) => {
    if (line <= skipped) return;
    const count = delimiter === undefined ? readWholeNumbers(bytes, start, end, numbers) : 0;
    if (count === 0) return visitLine(reading, bytes.toString('utf8', start, end), line, visitText);
    pair[0] = numbers[0]!;
    pair[1] = numbers[1]!;
    refusing(reading, line, () => visit(count === 2 ? pair : numbers, line));
  });
}
