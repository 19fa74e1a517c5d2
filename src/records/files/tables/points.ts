import { tryOut } from '../../../core/errors.js';
import { axesOf, findAxes } from '../../../objectives/radius/axes.js';
import type { Space } from '../../../objectives/radius/space.js';
import { isGeometry, isWkt } from '../../../objectives/radius/written.js';
import { jsonIn } from '../../fields/field-path.js';
import { GEOJSON_COORDINATES, pointTagger } from '../../fields/points.js';
import { CellReader } from '../cells/cell-reader.js';
import type { NumberReader } from '../numbers.js';
import { explainPoints } from '../points.js';
import { isNested, readCell, readNumber, rehearse, type Row, type Table, type TableFile } from './rows.js';
import { spanOf } from './usual-names.js';

// Places in a table, be they sites or reference points.

/** Of some columns, those that are named as axes, or else the only one that holds WKT or GeoJSON. */
export function pointColumns(table: Table, among: readonly number[], isSphere: boolean): number[] | undefined {
  const axes = findAxes(
    among.map((at) => table.columns[at]!),
    isSphere,
  );
  if (axes) return axes.map((at) => among[at]!);
  const holdsGeometry = (at: number): boolean =>
    GEOJSON_COORDINATES.test(table.columns[at]!) ||
    table.sample.some(({ cells, values }) => isWkt(cells[at] ?? '') || isGeometry(jsonIn(values?.[at] ?? cells[at])));
  const geometries = among.filter(holdsGeometry);
  return geometries.length === 1 ? geometries : undefined;
}

/** Reads a row's point, unchecked, and says how. */
export function pointReader(
  file: TableFile,
  table: Table,
  columns: readonly number[],
  space: Space,
  numbers: NumberReader,
): (row: Row) => unknown {
  const names = columns.map((at) => table.columns[at]!);
  const tag = pointTagger(names);
  const isDegrees = space.isSphere || axesOf(names)[1] === 'degrees';
  const readAxis = (cell: string): number => (isDegrees ? numbers.readDegrees(cell) : numbers.read(cell));
  const lists = new CellReader('point', file, numbers);
  const readWhole = (row: Row, at: number): unknown =>
    isNested(row.values?.[at])
      ? row.values[at]
      : readCell(table, row, at, (cell) => (isWkt(cell) ? cell : lists.read(cell)));
  const read = (row: Row): unknown =>
    tag(columns.length === 1 ? readWhole(row, columns[0]!) : columns.map((at) => readNumber(table, row, at, readAxis)));

  rehearse(table, [read]);
  const sample = table.sample.map((row) => tryOut(() => read(row)));
  explainPoints(file, space, spanOf(names), sample);
  return read;
}
