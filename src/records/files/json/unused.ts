import { FieldPath, foldName, type Fields } from '../../fields/field-path.js';
import type { FieldMapping } from '../../fields/mapping.js';
import { namedFields, type Reading } from '../reading.js';
import { cellOf } from '../tables/rows.js';
import { noteUnused } from '../unused.js';

const WEIGHT_LIKE = /cost|price|rent|time|duration|seconds|size/i;
/** What a GeoJSON feature has around its properties. */
const FRAME = ['type', 'geometry', 'properties', 'point', 'bbox'];

/** Names the fields of the first records that no path leads into, and returns one that may be the weight. */
export function noteUnusedFields(
  reading: Reading,
  mapping: FieldMapping,
  records: readonly Fields[],
  isFeatures: boolean,
): string | undefined {
  const { id, weight, payload, payloadFields, group } = mapping;
  const others = [...(reading.options.otherFields ?? []), ...namedFields(reading.options)].map(
    (name) => new FieldPath(name),
  );
  const routes = [id, weight, payload, ...payloadFields, group, ...others].flatMap((path) => path?.routes ?? []);
  const heads = routes.map(([head, next]) => (isFeatures && head === 'properties' ? next : undefined) ?? head!);
  const used = new Set([...heads, ...(isFeatures ? FRAME : [])].map(foldName));
  const names = [...new Set(records.flatMap((record) => Object.keys(record)))].filter(
    (name) => !used.has(foldName(name)),
  );
  noteUnused(reading, 'field', names, (at) => records.map((record) => cellOf(record[names[at]!])));
  return names.find((name) => typeof records[0]![name] === 'number' && WEIGHT_LIKE.test(name));
}
