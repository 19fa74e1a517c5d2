import type { Element } from '../../../core/element.js';
import { guardUnless, startsFormula } from '../../csv-cell.js';
import { looksLikeMoney, looksNumeric } from '../numbers.js';
import type { Reading, Render } from '../reading.js';
import { textOfValues, type TableFile } from './rows.js';

/** A table's own numbers, and a sign alone, must come out as they went in. */
const isHarmless = (cell: string): boolean => /^[+-]+$/.test(cell) || looksNumeric(cell) || looksLikeMoney(cell);

export const isFormula = (cell: string): boolean => startsFormula(cell) && !isHarmless(cell);
export const guard = (cell: string): string => guardUnless(isHarmless, cell);
export const unguard = (cell: string): string => (cell[0] === "'" && guard(cell) !== cell ? cell.slice(1) : cell);

export function csvLine(cells: readonly string[], delimiter: string): string {
  // A spreadsheet may split at another mark than the file's, which would start a cell in the middle of one.
  const needsQuotes = (cell: string): boolean => /["\r\n,;\t]/.test(cell) || cell.includes(delimiter);
  return cells.map((cell) => (needsQuotes(cell) ? `"${cell.replaceAll('"', '""')}"` : cell)).join(delimiter);
}

/** Without the mark, Excel takes UTF-8 for a code page. */
export const markedForExcel = (text: string, path: string): string =>
  /[^\0-\x7f]/.test(text) && path !== '-' ? `\ufeff${text}` : text;

const extensionOf = (path: string): string | undefined => /\.(csv|tsv)(\.gz)?$/i.exec(path)?.[1]!.toLowerCase();

/** Undefined unless the output's name says CSV or TSV, and the input's does not say the same. */
export function askedDelimiter(input: string, output = ''): string | undefined {
  const extension = extensionOf(output);
  if (extension === undefined || extension === extensionOf(input)) return undefined;
  return extension === 'tsv' ? '\t' : ',';
}

/** For formats that are not written. Each text is a JSON list of cells. */
export function renderAsCsv(reading: Omit<TableFile, 'name'>, header: readonly string[] | undefined): Render {
  return (texts, path = '') => {
    if (/\.(xlsx?|npy|parquet|json|info|lcov)(\.gz)?$/i.test(path)) reading.note(`${path} is written as CSV`);
    const delimiter = extensionOf(path) === 'tsv' ? '\t' : ',';
    const rows = [...(header ? [header] : []), ...texts.map((text) => JSON.parse(text) as string[])];
    const text = rows
      .map((cells) => `${csvLine(reading.options.verbatim ? cells : cells.map(guard), delimiter)}\n`)
      .join('');
    return markedForExcel(text, path);
  };
}

/** The text of an element that no one record of its file holds. */
export const textOfElement = ({ id, weight, payload }: Element): string => textOfValues([id, weight, payload]);

export const renderElements = (reading: Pick<Reading, 'options' | 'note'>): Render =>
  renderAsCsv(reading, ['id', 'weight', reading.options.objective.field]);
