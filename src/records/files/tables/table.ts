import { describeValue, RecordError } from '../../../core/errors.js';
import type { GroupedElement } from '../../fields/mapping.js';
import { CellReader } from './cells.js';
import { findColumns, type Columns } from './columns.js';
import { looksNumeric, NumberReader } from '../numbers.js';
import { mappingOf, type Reading, type Render } from '../reading.js';
import type { Row, Table } from './rows.js';

const TOTALS_LABEL = /^(grand )?(totals?|sum):?$/i;
const YES = /^(1|true|yes|y|x)$/i;
const NO = /^(0|false|no|n|\?|)$/i;

/** Reads one cell, and names its column in any RecordError. */
export function readCell<Value>(table: Table, row: Row, index: number, read: (cell: string) => Value): Value {
  try {
    const cell = row.cells[index];
    if (cell !== undefined) return read(cell);
    throw new RecordError('missing-field', `the row ends after ${row.cells.length} of ${table.columns.length} cells`);
  } catch (error) {
    if (error instanceof RecordError) error.message = `column ${describeValue(table.columns[index])}: ${error.message}`;
    throw error;
  }
}

export function checkWidth({ columns }: Table, { cells }: Row): void {
  const named = columns.findLastIndex(Boolean) + 1;
  if (cells.length <= columns.length || cells.slice(named).every((cell) => cell === '')) return;
  const message = `the row has ${cells.length} cells and the header ${named}; put a cell that holds the delimiter in quotes`;
  throw new RecordError('invalid-row', message);
}

/** Reads the sample once, so that a number early in the file is read with the evidence of later ones. */
export function rehearse(table: Table, reads: readonly ((row: Row) => unknown)[]): void {
  for (const row of table.sample) {
    for (const read of reads) {
      try {
        read(row);
      } catch (error) {
        if (!(error instanceof RecordError)) throw error;
      }
    }
  }
}

/** Several columns hold names either as a mark under each name, or as one name in each cell. */
function holdsMarks(table: Table, columns: readonly number[]): boolean {
  const rows = table.sample.map(({ cells }) => columns.map((index) => cells[index] ?? ''));
  if (rows.every((cells) => cells.every((cell) => YES.test(cell) || NO.test(cell)))) return true;
  const repeatsZero = (cells: string[]): boolean =>
    cells.filter((cell) => cell !== '' && Number(cell) === 0).length > 1;
  return rows.some(repeatsZero) && rows.every((cells) => cells.every((cell) => NO.test(cell) || looksNumeric(cell)));
}

function payloadReader(
  reading: Reading,
  table: Table,
  columns: number[],
  numbers: NumberReader,
): (row: Row) => unknown {
  const { field } = reading.options.objective;
  if (columns.length === 1) {
    const index = columns[0]!;
    const sample = table.sample.map(({ cells }) => cells[index] ?? '');
    const cells = new CellReader(numbers, reading.options.listSeparator, sample, (text) => reading.note(text));
    return (row) => readCell(table, row, index, (cell) => cells.read(field, cell));
  }
  const readNumber = (cell: string): number => numbers.read(cell);
  if (field !== 'items' && field !== 'edges') return (row) => columns.map((at) => readCell(table, row, at, readNumber));
  if (!holdsMarks(table, columns)) return ({ cells }) => columns.map((index) => cells[index]).filter(Boolean);
  const isMarked = (cell: string): boolean => !NO.test(cell) && (YES.test(cell) || numbers.read(cell) !== 0);
  return (row) => columns.filter((at) => readCell(table, row, at, isMarked)).map((at) => table.columns[at]);
}

/** Holds back a row labelled "Total" to see if it is the last, and drops it if it adds up the rows above. */
async function eachDataRow(reading: Reading, table: Table, columns: Columns, visit: (row: Row) => void): Promise<void> {
  const summed = columns.weight ?? columns.payload[0]!;
  const amount = ({ cells }: Row): number => Number(cells[summed]?.replace(',', '.'));
  let sum = 0;
  let held: Row | undefined;
  const release = (row: Row): void => {
    sum += amount(row);
    visit(row);
  };
  await table.eachRow((row) => {
    if (held) release(held);
    held = TOTALS_LABEL.test(row.cells.find(Boolean) ?? '') ? row : undefined;
    if (!held) release(row);
  });
  if (!held) return;
  const last = held;
  const hasNoPayload = columns.payload.every((index) => !last.cells[index]);
  if (!hasNoPayload && !(Math.abs(amount(last) - sum) <= 1e-6 * sum)) return release(last);
  reading.note(`line ${last.line} is a row of totals, so it is left out`);
}

export async function readTable(reading: Reading, table: Table): Promise<Render> {
  const { objective, decimal } = reading.options;
  const columns = findColumns(reading, table);
  const numbers = new NumberReader(decimal, table.pointIsUsual);
  const readPayload = payloadReader(reading, table, columns.payload, numbers);
  const readWeight = (row: Row): number =>
    columns.weight === undefined ? 1 : readCell(table, row, columns.weight, (cell) => numbers.read(cell));
  rehearse(table, [readWeight, readPayload]);

  // The record goes by the user's column names, so that the mapping's messages do too.
  const nameOf = (index: number | undefined, unnamed: string): string => table.columns[index ?? -1] || `(${unnamed})`;
  const id = nameOf(columns.id, 'id');
  const weight = nameOf(columns.weight, 'weight');
  const group = columns.group === undefined ? undefined : nameOf(columns.group, 'group');
  let payload = [...new Set([columns.payload[0], columns.payload.at(-1)])]
    .map((at) => nameOf(at, 'payload'))
    .join('..');
  if ([id, weight, group].includes(payload)) payload += ` (${objective.field})`;
  const mapping = mappingOf(objective, { id, weight, payload, group });

  const read = (row: Row, position: number): GroupedElement => {
    reading.text.checkEncoding(row.original);
    checkWidth(table, row);
    const record = { [weight]: readWeight(row), [payload]: readPayload(row) };
    const text = (index: number): string => readCell(table, row, index, String);
    const grouped = group === undefined ? record : { ...record, [group]: text(columns.group!) };
    return columns.id === undefined
      ? mapping.read(grouped, position)
      : mapping.read({ ...grouped, [id]: text(columns.id) });
  };
  let position = 0;
  await eachDataRow(reading, table, columns, (row) =>
    reading.take(
      row.line,
      () => read(row, ++position),
      () => row.original,
    ),
  );
  return table.render;
}
