import { describeValue } from '../../../core/errors.js';
import type { Objective } from '../../../core/objective.js';
import { findAxes } from '../../../objectives/radius/axes.js';
import { splitFields } from '../../fields/field-list.js';
import { FieldPath, type Fields, foldName, isFields } from '../../fields/field-path.js';
import { ANY_COORDINATES, flattenFeature, pointFinder } from '../../fields/points.js';
import { openDocument } from '../json/document.js';
import { isRecord, recordsIn } from '../json/shapes.js';
import type { JsonRecords } from '../json/values.js';
import type { Lines } from '../lines.js';
import { explainPoints } from '../points.js';
import { mappingOf, type TextReading } from '../reading.js';
import { MAX_SAMPLE_ROWS } from '../tables/rows.js';
import { eachRecord, fieldNamed, namesOf } from './open.js';
import type { PlaceReading } from './place.js';

const POINT = new FieldPath('point');

/** The records of a file that is one object, found as the input's are. */
async function recordsOf(lines: Lines, { space, options }: PlaceReading): Promise<JsonRecords | undefined> {
  const objective = { name: 'radius', field: 'point', settings: { within: space.within } } as unknown as Objective;
  const reading = { ...lines, name: lines.text.name, options: { objective } } as TextReading;
  const mappings = [undefined, options.payload].map((payload) => mappingOf(objective, { payload }));
  const document = await openDocument(
    reading,
    (object) =>
      mappings.some((mapping) => isRecord(object, mapping, true)) ||
      !!findAxes(
        [...object.members()].flatMap(({ key, isObject }) => (isObject ? [] : key)),
        true,
      ),
  );
  return document && recordsIn(reading, document, mappings[0]!);
}

/** A list of numbers, a GeoJSON feature, or an object with the input's own fields, a `point`, or named coordinates. */
export async function addRecords(json: Lines, reading: PlaceReading): Promise<void> {
  const { space, options, pointFile, rows, add } = reading;
  const { payload, groupBy } = options;
  const group = groupBy === undefined ? undefined : new FieldPath(groupBy);
  const findOwn = payload === undefined ? undefined : pointFinder(splitFields(payload));
  const idIn = fieldNamed(namesOf('id', options));
  const valueIn = fieldNamed(namesOf('value', options));
  const needIn = fieldNamed(namesOf('need', options));
  const sample: unknown[] = [];
  let origin = 'point';
  let first: Fields | undefined;
  const visit = (given: unknown): void => {
    const record = flattenFeature(given);
    const extras = rows.ofRecord(record);
    if (!extras) return add(undefined);
    const own = findOwn?.(record);
    if (own !== undefined) origin = payload!;
    const point = own ?? POINT.find(isFields(record) ? record : {}) ?? record;
    if (sample.length < MAX_SAMPLE_ROWS) sample.push(point);
    if (!isFields(record)) return add({ point, extras });
    first ??= record;
    const [id, ownId] = [record, given].map(idIn);
    const value = valueIn(record);
    add({
      point,
      extras,
      id,
      value,
      need: needIn(record),
      group: group?.find(record),
      wasInOrder: own === undefined || !(payload!.includes(',') || ANY_COORDINATES.test(payload!)),
      usesProperties: id !== ownId || value !== valueIn(given),
    });
  };
  await eachRecord(json, visit, await recordsOf(json, reading));
  const keys = Object.keys(first ?? {});
  const taken = [
    ...(findAxes(keys, false) ?? []).map((at) => keys[at]),
    ...splitFields(payload ?? ''),
    groupBy,
    'id',
    ...rows.asked,
    ...namesOf('need', options),
  ];
  const unread = keys.findLast(
    (key) => typeof first![key] === 'number' && !taken.some((name) => foldName(name ?? '') === foldName(key)),
  );
  if (unread !== undefined && valueIn(first) === undefined)
    json.note(`each point is worth 1; to weigh them by field ${describeValue(unread)} or another, name it "value"`);
  explainPoints(pointFile, space, `each ${describeValue(origin)}`, sample);
}
