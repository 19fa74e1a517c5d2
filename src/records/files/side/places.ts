import { nameOf } from '../../../core/element.js';
import { describeValue, RecordError, UsageError } from '../../../core/errors.js';
import { checkDimensions } from '../../../objectives/radius/references.js';
import { isLatitude, isLongitude, type Point, type Space } from '../../../objectives/radius/space.js';
import { numberInText } from '../../../objectives/quantities.js';
import { splitFields } from '../../fields/field-list.js';
import { FieldPath, isFields, matchName } from '../../fields/field-path.js';
import { groupNameOf } from '../../fields/mapping.js';
import { looksNumeric, NumberReader } from '../numbers.js';
import { CellReader } from '../cells/cell-reader.js';
import { ColumnFinder } from '../tables/columns.js';
import { readCell, rehearse, type Row, type Table } from '../tables/rows.js';
import { type SideFile, type SideOptions, withSideFile } from './open.js';

const ID_NAMES = ['id', 'name'];
const USUAL_COLUMNS = ['value', 'point', 'lat', 'lon', 'lng', 'latitude', 'longitude', 'x', 'y', ...ID_NAMES];

export interface Place {
  readonly id: string;
  readonly point: Point;
  readonly value: number;
  /** All of a file's places have one, or none has. */
  readonly group?: string;
}

type Add = (point: unknown, id: unknown, value: unknown, group?: unknown) => void;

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

/** The columns whose names say that they hold the point. */
function namedColumns(finder: ColumnFinder, { columns }: Table, space: Space, payload?: string): number[] | undefined {
  // With two latitudes, as in a table of trips, the names do not settle it.
  const only = (isAxis: (name: string) => boolean): number | undefined =>
    columns.filter(isAxis).length === 1 ? columns.findIndex(isAxis) : undefined;
  const degrees = [only(isLatitude), only(isLongitude)];
  const [x, y, z] = ['x', 'y', 'z'].map((name) => finder.named(name));
  const axes = space.isSphere ? [y, x] : z === undefined ? [x, y] : [x, y, z];
  const choices = [inputsColumns(finder, payload), degrees, axes, [finder.named('point')]];
  return choices.find((choice): choice is number[] => choice?.every(isIndex) ?? false);
}

async function addRows(
  file: SideFile,
  space: Space,
  { payload, decimal, groupBy }: SideOptions,
  add: Add,
): Promise<void> {
  const table = file.table([...new Set([...USUAL_COLUMNS, ...(payload?.split(/,|\.\./) ?? [])])]);
  const { columns, sample } = table;
  const finder = new ColumnFinder(file.name, table);
  const listed = (some: number[]): string => some.map((index) => describeValue(columns[index])).join(', ');
  const value = finder.named('value');
  const group = groupBy === undefined ? undefined : finder.named(groupBy);
  const namedId = ID_NAMES.map((name) => finder.named(name)).find(isIndex);
  const isNumeric = (index: number): boolean => sample.some(({ cells }) => looksNumeric(cells[index] ?? ''));
  const numeric = [...columns.keys()].filter(
    (index) => ![value, namedId, group].includes(index) && columns[index] && isNumeric(index),
  );

  const named = namedColumns(finder, table, space, payload);
  const axes = named ?? numeric;
  if (!named && (space.isSphere ? axes.length !== 2 : axes.length === 0) && sample.length > 0) {
    const advice = `name the points' columns ${space.isSphere ? 'lat and lon' : 'x and y'}, or as in the input`;
    throw finder.missing(space.isSphere ? 'lat' : 'x', advice);
  }
  const [first = ''] = axes.map((index) => columns[index]!);
  if (space.isSphere ? axes.length === 2 && !isLatitude(first) : !named) {
    file.note(
      `the columns ${listed(axes)} are read as ${space.isSphere ? 'latitude and longitude, in that order' : 'the point'}`,
    );
  }
  if (!space.isSphere && (isLatitude(first) || isLongitude(first))) {
    file.note('the distance has no unit, so it is in degrees on a flat map; add km, m or mi for the Earth');
  }
  const isSpare = (index: number): boolean => index !== value && index !== group && !axes.includes(index);
  const isKey = new Set(sample.map(({ cells }) => cells[0])).size === sample.length;
  const id = namedId ?? (isSpare(0) && isKey ? 0 : undefined);
  const unread = numeric.filter((index) => isSpare(index) && index !== id);
  if (value === undefined && unread.length > 0) {
    file.note(
      `each point is worth 1; to weigh them by another column, such as ${listed(unread.slice(-1))}, name it "value"`,
    );
  }

  const numbers = new NumberReader(decimal, table.pointIsUsual);
  const numberAt = (row: Row, index: number): number => readCell(table, row, index, (cell) => numbers.read(cell));
  const lists = new CellReader('vector', { options: {}, note: () => undefined }, numbers);
  const pointIn = (row: Row): unknown =>
    axes.length === 1
      ? readCell(table, row, axes[0]!, (cell) => lists.read(cell))
      : axes.map((index) => numberAt(row, index));
  const valueIn = (row: Row): number => (value === undefined ? 1 : numberAt(row, value));
  rehearse(table, [pointIn, valueIn]);
  await file.eachRow(table, (row) =>
    add(
      pointIn(row),
      id === undefined ? undefined : row.cells[id],
      valueIn(row),
      group === undefined ? undefined : (row.cells[group] ?? ''),
    ),
  );
}

/** A list of numbers, or an object with the input's own fields, a `point`, or named coordinates. */
function addRecords(file: SideFile, { payload, groupBy }: SideOptions, add: Add): Promise<void> {
  const group = groupBy === undefined ? undefined : new FieldPath(groupBy);
  const paths = payload === undefined ? [] : splitFields(payload).map((field) => new FieldPath(field));
  return file.eachJson((record) => {
    if (!isFields(record)) return add(record, undefined, undefined);
    const field = (name: string): unknown => record[matchName(Object.keys(record), name) ?? ''];
    const parts = paths.map((path) => path.find(record));
    const own = parts.length < 2 ? parts[0] : parts.includes(undefined) ? undefined : parts;
    add(own ?? field('point') ?? record, field('id') ?? field('name'), field('value'), group?.find(record));
  });
}

/** The points that `radius` is to reach, each with a name of its own. */
export async function readPlaces(path: string, space: Space, options: SideOptions = {}): Promise<Place[]> {
  const places = new Map<string, Place>();
  await withSideFile(path, options, async (file) => {
    let dimensions: number | undefined;
    let isGrouped: boolean | undefined;
    let repeated: string | undefined;
    const add: Add = (raw, givenId, givenValue = 1, givenGroup) => {
      const group = groupNameOf(givenGroup);
      if (givenGroup === undefined ? isGrouped : group === undefined)
        throw new RecordError(
          'invalid-group',
          `${describeValue(options.groupBy)} must name the point's group, not ${describeValue(givenGroup)}`,
        );
      if ((isGrouped ??= group !== undefined) === false && group !== undefined)
        throw new RecordError(
          'invalid-group',
          `this point has the field ${describeValue(options.groupBy)}, but the first point has none`,
        );
      const point = space.readPoint(raw);
      checkDimensions(point, (dimensions ??= point.length), 'the first has');
      const value = numberInText(givenValue);
      if (typeof value !== 'number' || value < 0) {
        throw new RecordError('invalid-row', `a point's value must be a number ≥ 0, not ${describeValue(value)}`);
      }
      let id = nameOf(givenId) || String(places.size + 1);
      const key = (): string => JSON.stringify([group, id]);
      if (places.has(key())) repeated ??= id;
      while (places.has(key())) id += ` (point ${places.size + 1})`;
      places.set(key(), { id, point, value, ...(group !== undefined && { group }) });
    };
    await (file.isJson ? addRecords(file, options, add) : addRows(file, space, options, add));
    if (options.groupBy !== undefined && isGrouped === false)
      file.note(`it has no ${describeValue(options.groupBy)}, so all groups share these points`);
    if (repeated !== undefined)
      file.note(`some ids repeat, such as ${describeValue(repeated)}; each row is a point of its own`);
  });
  if (places.size === 0) throw new UsageError(`${path} is empty: it has no points`);
  return [...places.values()];
}
