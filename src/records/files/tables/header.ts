import { foldName } from '../../fields/field-path.js';
import { kindOfMark } from '../cells/marks.js';
import { isComment } from '../lines.js';
import { looksNumeric } from '../numbers.js';
import { cellLimit, faultAt, positions, type ReadOptions } from '../reading.js';
import type { Row, TableFile } from './rows.js';

export const MAX_HEADER_ROW = 50;

export interface FoundHeader {
  /** The table's first rows, titles included. There is at least one. */
  readonly rows: readonly Row[];
  readonly header: Row | undefined;
  /** How many wanted names the header has. */
  readonly names: number;
}

export interface Heading {
  readonly columns: readonly string[];
  readonly header: Row | undefined;
  readonly isRecord: (row: Row) => boolean;
}

/** The names that a header is likely to have. */
export function wantedColumns({ objective, fields = {}, otherFields = [] }: ReadOptions): string[] {
  const { id = 'id', weight = 'weight', payload = objective.field, group } = fields;
  return [id, weight, ...new Set([payload, ...payload.split(/[,+]|\.\./)]), ...(group ? [group] : []), ...otherFields];
}

const filled = (row: Row): number => row.cells.filter(Boolean).length;

/** A matrix's columns may be named by numbers. Its corner then differs from the ids below, or they from its marks. */
function headsMatrix({ cells: [corner = '', ...names] }: Row, below: readonly Row[]): boolean {
  if (below.length < 2 || names.length < 2 || looksNumeric(corner) || new Set(names).size < names.length) return false;
  const ids = below.map(({ cells }) => cells[0]!);
  const isMark = (cell: string): boolean => !['number', 'other'].includes(kindOfMark(cell));
  if (below.every(({ cells }) => cells.slice(1).every(isMark)) && !names.every(isMark)) return true;
  const areCodes = names.every((name) => /^\d+$/.test(name)) && ids.every((id) => /^\d+$/.test(id));
  return corner === '' ? ids.every(Boolean) : areCodes;
}

/** A row that is half numbers is data, unless they count up, as years do and as pandas numbers unnamed columns. */
function isData(row: Row, rows: readonly Row[]): boolean {
  if (headsMatrix(row, rows.slice(rows.indexOf(row) + 1))) return false;
  const numbers = row.cells.filter(looksNumeric).map(Number);
  const countsUp = numbers.length > 2 && numbers.every((value, index) => value === numbers[0]! + index);
  return 2 * numbers.length >= filled(row) && !(countsUp && (numbers[0] === 0 || numbers.length < filled(row)));
}

/** The header is the row that holds the most wanted names, or failing that the first one as wide as the table. */
export function findHeader(rows: readonly Row[], wanted: readonly string[], headerLine?: number): FoundHeader {
  const namesIn = (row: Row): number => {
    const names = new Set(row.cells.map(foldName));
    return wanted.filter((name) => !looksNumeric(name) && names.has(foldName(name))).length;
  };
  const width = rows.map(filled).sort((a, b) => a - b)[rows.length >> 1] ?? 0;
  // A matrix may have a name above every column but that of its ids.
  const isWide = (row: Row): boolean => filled(row) + Number(row.cells[0] === '' && filled(row) > 1) > 0.7 * width;
  const mostNames = Math.max(0, ...rows.map(namesIn));
  const firstWide = rows.find((row) => isWide(row) && !isComment(row.original));
  // One wanted name alone may be a word in a title, or a value.
  const isSure = (row: Row): boolean =>
    mostNames > 1 || row === firstWide || (isWide(row) && !row.cells.some(looksNumeric));
  const named = rows.find((row) => mostNames > 0 && namesIn(row) === mostNames && isSure(row));
  const header = headerLine === undefined ? (named ?? firstWide) : rows.find((row) => row.line === headerLine);
  return { rows, header, names: named ? mostNames : 0 };
}

/** Decides whether the row that was found is a header at all, and says so where there is doubt. */
export function settleHeader(file: TableFile, found: FoundHeader): Heading {
  const { options, note } = file;
  const { headerLine } = options;
  if (headerLine && !found.header) throw faultAt(file, headerLine, 'there is no header on this line');
  const first = found.header ?? found.rows[0]!;
  const header = headerLine === undefined && found.names === 0 && isData(first, found.rows) ? undefined : found.header;
  const firstLine = header ? header.line + 1 : first.line;
  const { fields = {} } = options;
  const limit = cellLimit(options);
  const goesByNumber = [fields.id, fields.payload].some((field) => /^[\d,.]+$/.test(field ?? ''));
  const isDoubtful = header
    ? goesByNumber || header.cells.some(looksNumeric)
    : limit !== undefined && !looksNumeric(first.cells[0]!);
  if (headerLine === undefined && (first !== found.rows[0] || (found.names === 0 && isDoubtful))) {
    note(
      `line ${first.line} is read as the ${header ? 'header' : 'first row'}; --header-line names another, or 0 for none`,
    );
  }
  // Files that were joined repeat their header.
  const repeated = found.names > 1 ? header : undefined;
  const isRepeat = (row: Row): boolean => row.cells[0] === repeated?.cells[0] && row.original === repeated?.original;
  return {
    columns: header?.cells ?? positions(first.cells.length),
    header,
    isRecord: (row) => row.line >= firstLine && !isRepeat(row),
  };
}
