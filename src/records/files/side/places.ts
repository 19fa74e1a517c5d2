import { describeValue, RecordError, UsageError } from '../../../core/errors.js';
import { checkDimensions } from '../../../objectives/radius/references.js';
import type { Space } from '../../../objectives/radius/space.js';
import { writtenPoint } from '../../../objectives/radius/written.js';
import { groupNameOf } from '../../fields/mapping.js';
import { GEOJSON_COORDINATES } from '../../fields/points.js';
import { axesOfSetting } from '../points.js';
import { DemandRows } from './demand-rows.js';
import { type SideOptions, withSideFile } from './open.js';
import { type Found, type Place, readPointValue } from './place.js';
import { addRecords } from './place-records.js';
import { addRows } from './place-rows.js';
import { PointIds } from './point-ids.js';

function readGroup(given: unknown, earlier: Place | undefined, field: string | undefined): string | undefined {
  const group = groupNameOf(given);
  if (group === undefined && (given !== undefined || earlier?.group !== undefined))
    throw new RecordError(
      'invalid-group',
      `${describeValue(field)} must name the point's group, not ${describeValue(given)}`,
    );
  if (group !== undefined && earlier && earlier.group === undefined)
    throw new RecordError(
      'invalid-group',
      `this point has the field ${describeValue(field)}, but the first point has none`,
    );
  return group;
}

/** The points that `radius` is to reach, each with a name of its own. */
export async function readPlaces(path: string, space: Space, options: SideOptions = {}): Promise<Place[]> {
  const places: Place[] = [];
  const ids = new PointIds();
  space.first ??= GEOJSON_COORDINATES.test(options.payload ?? '') ? 'east' : axesOfSetting(options.payload)[0];
  let [wasMisread, isDegrees] = [false, true];
  const add = (found: Found | undefined): void => {
    if (!found) return ids.skip();
    const written = writtenPoint(found.point, space.isSphere);
    const first = (space.first ??= written.first);
    const point = space.readPoint(written);
    checkDimensions(point, (places[0]?.point ?? point).length, 'the first has');
    const group = readGroup(found.group, places[0], options.groupBy);
    const known = { ...(group !== undefined && { group }), ...(first && !space.isSphere && { first }) };
    const need = (found.need ?? '') !== '' && { need: readPointValue(found.need, 'need') };
    const id = ids.next(found.id, group);
    places.push({ id, value: readPointValue(found.value), point, ...need, ...known, ...found.extras });
    isDegrees &&= written.kind === 'degrees' && point.every((degrees) => Math.abs(degrees) <= 360);

    const isTurned = (written.first ?? first) !== first && !(space.isSphere && found.wasInOrder);
    wasMisread ||= isTurned || found.usesProperties === true;
  };
  await withSideFile(path, options, async (file) => {
    const pointFile = { name: file.name, note: file.note, options: { fields: { payload: options.payload } } };
    const reading = { space, options, pointFile, add, rows: new DemandRows(file, options) };
    await (file.json ? addRecords(file.json, reading) : addRows(file, reading));
    reading.rows.end();
    if (places.length === 0) throw new UsageError(`${file.name} is empty: it has no points`);
    if (isDegrees && !space.isSphere)
      file.note('the distance has no unit, so it is in degrees on a flat map; add km, m or mi for the Earth');
    if (options.groupBy !== undefined && places[0]!.group === undefined)
      file.note(`it has no ${describeValue(options.groupBy)}, so all groups share these points`);
    for (const note of ids.notes(options)) file.note(note);
  });
  if (wasMisread) options.onOtherReading?.();
  return places;
}
