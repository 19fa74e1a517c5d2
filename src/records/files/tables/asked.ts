// The columns that `where` and the rules read.
import { type Fields, setField } from '../../fields/field-path.js';
import type { FieldWatch } from '../../fields/field-watch.js';
import type { NumberReader } from '../numbers.js';
import type { ColumnFinder } from './columns.js';
import { readNumber, rehearse, type Row, type Table } from './rows.js';

/** A dotted path may lead into a cell that holds a map, or JSON. */
export const columnOfField = (finder: ColumnFinder, name: string): number | undefined =>
  finder.find(name) ?? finder.named(name.split('.')[0]!);

/** Gives a row as a record of those fields. `missing` are further cells that stand for no value. */
export function askedReader(
  { fields, where }: FieldWatch,
  table: Table,
  { finder, numbers, missing = [] }: { finder: ColumnFinder; numbers: NumberReader; missing?: readonly string[] },
): (row: Row) => Fields {
  const columns = fields.map(({ setting, path: { text } }) => {
    const at = columnOfField(finder, text);
    if (at === undefined) throw finder.missing(text, `${setting} reads that column of this file`);
    const isWhole = finder.find(text) === at;
    return { at, name: isWhole ? text : table.columns[at]!, isScore: isWhole && setting === 'bonus' };
  });
  const scores = columns.filter(({ isScore }) => isScore);
  const scoreIn = (row: Row, at: number): number => readNumber(table, row, at, (cell) => numbers.readMoney(cell));
  for (const { at } of scores) rehearse(table, [(row) => scoreIn(row, at)]);
  const valueIn = ({ cells, values }: Row, at: number): unknown => {
    const [cell = '', value] = [cells[at], values?.[at]];
    if (cell === '' || missing.includes(cell)) return null;
    return value instanceof Date ? cell : (value ?? cell);
  };
  return (row) => {
    const record: Fields = {};
    for (const { at, name } of columns) setField(record, name, valueIn(row, at));
    // A row that does not count need not have a score.
    if (scores.length === 0 || where?.mismatch(record)) return record;
    for (const { at, name } of scores) if (record[name] !== null) setField(record, name, scoreIn(row, at));
    return record;
  };
}
