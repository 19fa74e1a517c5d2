import { UsageError } from '../../../core/errors.js';
import { axesOf } from '../../../objectives/radius/axes.js';
import type { Space } from '../../../objectives/radius/space.js';
import { looksNumeric, NumberReader } from '../numbers.js';
import { ColumnFinder } from '../tables/columns.js';
import { pointColumns, pointReader } from '../tables/points.js';
import { readNumber, rehearse, type Row, type Table } from '../tables/rows.js';
import { hasTotalsLabel } from '../tables/totals.js';
import { spanOf } from '../tables/usual-names.js';
import type { Extras } from './demand-rows.js';
import { columnNamed, namesOf, type SideFile } from './open.js';
import type { Found, PlaceReading } from './place.js';

const USUAL_COLUMNS = ['value', 'point', 'lat', 'lon', 'lng', 'latitude', 'longitude', 'x', 'y', 'id', 'name'];

const PLAIN_AXES = /^x,y(,z)?$/i;

const isIndex = (index: number | undefined): index is number => index !== undefined;

function inputsColumns(finder: ColumnFinder, payload: string | undefined): number[] | undefined {
  // The input's column numbers say nothing about another file.
  if (payload === undefined || /^[\d.,\s]+$/.test(payload)) return undefined;
  try {
    return finder.select(payload, '');
  } catch (error) {
    if (error instanceof UsageError) return undefined;
    throw error;
  }
}

/** The columns whose names or cells say that they hold the point. */
function namedColumns(finder: ColumnFinder, table: Table, space: Space): number[] | undefined {
  const axes = pointColumns(table, [...table.columns.keys()], space.isSphere);
  const names = axes?.map((index) => table.columns[index]!) ?? [];
  const point = finder.named('point');
  return point === undefined || axesOf(names)[1] === 'degrees' || PLAIN_AXES.test(names.join()) ? axes : [point];
}

export async function addRows(file: SideFile, { space, options, pointFile, rows, add }: PlaceReading): Promise<void> {
  const { payload, decimal, groupBy } = options;
  const whole = file.table([...new Set([...USUAL_COLUMNS, ...(payload?.split(/,|\.\./) ?? [])])]);
  const table = { ...whole, sample: whole.sample.filter((row) => !hasTotalsLabel(row)) };
  const { columns, sample } = table;
  const finder = new ColumnFinder(file.name, table);
  const listed = (some: number[]): string => spanOf(some.map((index) => columns[index]!));
  const [namedId, value, need] = (['id', 'value', 'need'] as const).map((part) =>
    columnNamed(finder, namesOf(part, options)),
  );
  const group = groupBy === undefined ? undefined : finder.named(groupBy);
  const taken = [value, need, group, ...rows.askedColumns(finder)];
  const isNumeric = (index: number): boolean => sample.some(({ cells }) => looksNumeric(cells[index] ?? ''));
  const numeric = [...columns.keys()].filter(
    (index) => ![...taken, namedId].includes(index) && columns[index] && isNumeric(index),
  );

  const inputs = inputsColumns(finder, payload);
  const named = inputs ?? namedColumns(finder, table, space);
  const axes = named ?? numeric;
  if (!named && (space.isSphere ? axes.length !== 2 : axes.length === 0) && sample.length > 0) {
    const advice = `name the points' columns ${space.isSphere ? 'lat and lon' : 'x and y'}, or as in the input`;
    throw finder.missing(space.isSphere ? 'lat' : 'x', advice);
  }
  if (!named && !space.isSphere) file.note(`the point is read from ${listed(axes)}`);
  const isSpare = (index: number): boolean => !taken.includes(index) && !axes.includes(index);
  const isKey = new Set(sample.map(({ cells }) => cells[0])).size === sample.length;
  const id = namedId ?? (isSpare(0) && isKey ? 0 : undefined);
  const unread = numeric.filter((index) => isSpare(index) && index !== id);
  if (value === undefined && unread.length > 0)
    file.note(`each point is worth 1; to weigh them by ${listed(unread.slice(-1))} or another, name it "value"`);

  const numbers = new NumberReader(decimal, table.pointIsUsual);
  const valueIn = (row: Row): number =>
    value === undefined ? 1 : readNumber(table, row, value, (cell) => numbers.readMoney(cell));
  const needIn = (row: Row): number | undefined =>
    isIndex(need) && row.cells[need] ? readNumber(table, row, need, (cell) => numbers.readMoney(cell)) : undefined;
  const pointIn = pointReader(pointFile, table, axes, space, numbers);
  rehearse(table, [valueIn, needIn]);
  const wasInOrder = !inputs && PLAIN_AXES.test(axes.map((index) => columns[index]).join());
  const cellAt = (row: Row, index?: number): string | undefined =>
    isIndex(index) ? (row.cells[index] ?? '') : undefined;
  const amountOf = (row: Row): number =>
    value === undefined ? numbers.readDegrees(row.cells[axes[0]!] ?? '') : valueIn(row);
  const extrasOf = rows.rowReader(table, finder, numbers);
  const foundIn = (row: Row, extras: Extras): Found => ({
    point: pointIn(row),
    id: cellAt(row, id),
    value: valueIn(row),
    need: needIn(row),
    group: cellAt(row, group),
    wasInOrder,
    extras,
  });
  const visit = (row: Row, extras = extrasOf(row)): void => add(extras && foundIn(row, extras));
  await file.eachRow(table, (row) => visit(row), { amountOf, needed: axes });
}
