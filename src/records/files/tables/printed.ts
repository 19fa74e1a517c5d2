import { payloadKindOf } from '../../../core/payload-kind.js';
import { kindOfMark } from '../cells/marks.js';
import { NUMERIC_KINDS } from '../cells/cell-reader.js';
import { eachLine, isComment, sampleLines, type Lines } from '../lines.js';
import { looksNumeric } from '../numbers.js';
import { cellLimit, positions, renderLines } from '../reading.js';
import { MAX_HEADER_ROW } from './header.js';
import type { Row, Table, TableFile } from './rows.js';
import { renderAsCsv } from './write.js';

// Tables that were printed to be looked at.

const RULE = /^[+|]?(?: ?:?-{2,}:? ?[+|])+(?: ?:?-{2,}:?)?$|^\|(?: ?:?-+:? ?\|)+$/;
const FOOTER = /^\(\d+ rows?\)$|^\d+ rows? in set\b|^Time: [\d.]+ ms|^```$/;

/** Cells between bars, with a rule under the header, as psql, MySQL and Markdown have them. */
function openRuled(reading: Lines & TableFile, lines: readonly string[]): Table | undefined {
  const rule = lines.slice(0, MAX_HEADER_ROW).findIndex((line, at) => RULE.test(line) && lines[at - 1]?.includes('|'));
  if (rule < 0) return undefined;
  const header = lines[rule - 1]!;
  const inside = (line: string): string => (/^\|.*\|$/.test(header) ? line.replace(/^\||\|$/g, '') : line);
  const columns = inside(header)
    .split('|')
    .map((name) => name.trim());
  const cellsOf = (line: string): string[] => {
    // A bar in a cell has no spaces around it, or else a backslash before it.
    const spaced = inside(line).split(/(?<=^|\s)\|(?=\s|$)/);
    const cells = spaced.length === columns.length ? spaced : inside(line).split(/(?<!\\)\|/);
    return cells.map((cell) => cell.trim().replaceAll('\\|', '|'));
  };
  const rowOf = (text: string, line: number): Row[] =>
    text === '' || text === header || RULE.test(text) || FOOTER.test(text)
      ? []
      : [{ cells: cellsOf(text), line, original: text }];
  const asList = (text: string): string => JSON.stringify(cellsOf(text));
  const render = renderAsCsv(reading, columns);
  return {
    columns,
    hasHeader: true,
    sample: lines.flatMap((text, at) => (at > rule ? rowOf(text, at + 1) : [])),
    render: (texts, path) => render(texts.map(asList), path),
    eachRow: (visit) => eachLine(reading, rule + 1, (text, line) => rowOf(text, line).forEach(visit)),
  };
}

/** Numbers between spaces, as NumPy's savetxt writes them. Its header is a comment. */
function openSpaced(reading: Lines & TableFile, lines: readonly string[]): Table | undefined {
  const { objective, fields } = reading.options;
  const limit = cellLimit(reading.options);
  const rowOf = (text: string, line: number): Row[] =>
    text === '' || isComment(text) ? [] : [{ cells: text.split(/\s+/), line, original: text }];
  const firstLine = lines.findIndex((text) => text !== '' && !isComment(text));
  if (!/^[\d+.-][^,;|]* [^,;|]*$/.test(lines[firstLine] ?? '')) return undefined;
  const sample = lines.flatMap((text, at) => rowOf(text, at + 1));
  const { cells } = sample[0]!;
  if (!cells.every(looksNumeric)) return undefined;
  // For coverage, lines of whole numbers are more likely baskets.
  const isBit = (cell: string): boolean => Number(cell) === 0 || Number(cell) === 1 || kindOfMark(cell) === 'missing';
  const isMatrix =
    limit !== undefined || fields?.payload !== undefined || sample.every((row) => row.cells.every(isBit));
  const kind = objective && payloadKindOf(objective);
  if (kind && !isMatrix && ![...NUMERIC_KINDS, 'features', 'interval'].includes(kind)) return undefined;
  if (kind === 'features' && sample.some((row) => row.cells.length !== cells.length)) return undefined;
  const comment = lines[firstLine - 1] ?? '';
  const names = comment.replace(/^#\s*/, '').split(/[\s,]+/);
  const hasHeader = comment.startsWith('#') && names.length === cells.length && new Set(names).size === names.length;
  return {
    columns: hasHeader ? names : positions(cells.length),
    hasHeader,
    sample,
    render: (texts) => renderLines(hasHeader ? [comment, ...texts] : texts),
    eachRow: (visit) => eachLine(reading, 0, (text, line) => rowOf(text, line).forEach(visit)),
  };
}

/** Undefined if the file is no such table. */
export function openPrinted(reading: Lines & TableFile): Table | undefined {
  const { delimiter, headerLine } = reading.options;
  if (delimiter !== undefined || headerLine) return undefined;
  const lines = sampleLines(reading);
  return openRuled(reading, lines) ?? openSpaced(reading, lines);
}
