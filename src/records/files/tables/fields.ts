// A record's own fields, for a reader that passes whole rows on.
import type { Objective } from '../../../core/objective.js';
import { payloadKindOf } from '../../../core/payload-kind.js';
import { type Fields, foldName } from '../../fields/field-path.js';
import type { FieldMapping } from '../../fields/mapping.js';
import type { Reading } from '../reading.js';
import type { Parts } from './parts.js';
import { type Row, sampleOf, type Table } from './rows.js';

/** The element holds its payload already, so only a short one is worth having under its own names too. */
const isShort = (objective: Objective): boolean => ['point', 'interval'].includes(payloadKindOf(objective));

export function otherFields(record: Fields, { objective, payload, payloadFields }: FieldMapping): Fields {
  if (isShort(objective)) return record;
  const taken = [payload, ...payloadFields].map(({ text }) => foldName(text));
  return Object.fromEntries(Object.entries(record).filter(([name]) => !taken.includes(foldName(name))));
}

/** False for 007 and 1.50, whose digits a number would not keep. */
const isExactNumber = (cell: string): boolean => Number.isFinite(Number(cell)) && String(Number(cell)) === cell;

export function fieldsReader({ options }: Reading, table: Table, parts: Parts): (row: Row) => Fields {
  const unnamed = table.hasHeader ? [] : [parts.id, parts.weight, parts.group, ...parts.payload];
  return cellsReader(
    table,
    new Set([parts.quantity, ...(isShort(options.objective) ? [] : parts.payload), ...unnamed]),
  );
}

/** A text file's cells stay text, unless all of a column's first cells are numbers. */
export function cellsReader(table: Table, taken = new Set<number | undefined>()): (row: Row) => Fields {
  const names = new Set<string>();
  const columns = [...table.columns.entries()].flatMap(([at, given]) => {
    if (taken.has(at) || given === '') return [];
    const name = names.has(given) ? `${given} (column ${at + 1})` : given;
    names.add(name);
    const cells = sampleOf(table, at).filter(Boolean);
    return { at, name, isNumeric: cells.length > 0 && cells.every(isExactNumber) };
  });
  const valueOf = ({ cells, values }: Row, at: number, isNumeric: boolean): unknown => {
    const cell = cells[at] ?? '';
    if (values) return values[at] instanceof Date ? cell : (values[at] ?? null);
    if (cell === '') return null;
    return isNumeric && isExactNumber(cell) ? Number(cell) : cell;
  };
  return (row) => Object.fromEntries(columns.map(({ at, name, isNumeric }) => [name, valueOf(row, at, isNumeric)]));
}
