// Finding a place in a record, for sites and for reference points alike.
import { axesOf, WrittenPoint } from '../../objectives/radius/axes.js';
import { isGeometry } from '../../objectives/radius/written.js';
import { FieldPath, type Fields, isFields, jsonIn } from './field-path.js';

export const GEOJSON_COORDINATES = /(^|\.)geometry\.coordinates$/i;
export const ANY_COORDINATES = /(^|\.)coordinates$/i;

export const isFeature = (record: unknown): record is Fields =>
  isFields(record) && record.type === 'Feature' && 'geometry' in record;

/** A GeoJSON feature as a record: its properties are fields, and its geometry is the point. */
export function flattenFeature<Given>(record: Given): Given {
  if (!isFeature(record)) return record;
  const properties = isFields(record.properties) ? record.properties : {};
  const own = Object.entries(record).filter(
    ([key, value]) => !(key in properties && (key === 'type' || value === null)),
  );
  return { ...properties, point: record.geometry, ...Object.fromEntries(own) } as Given;
}

/** Undefined if the record lacks one of the paths. */
export function pointFinder(names: readonly string[]): (record: unknown) => unknown {
  const [paths, tag] = [names.map((name) => new FieldPath(name)), pointTagger(names)];
  return (record) => {
    const parts = paths.map((path) => path.find(record));
    return parts.includes(undefined) ? undefined : tag(parts.length > 1 ? parts : parts[0], record);
  };
}

/** Gives what some fields hold the order of axes that their names, or the geometry around them, stand for. */
export function pointTagger(names: readonly string[]): (value: unknown, record?: unknown) => unknown {
  if (names.length > 1) {
    const [first, kind] = axesOf(names);
    return (value) => (Array.isArray(value) ? new WrittenPoint(value, first, kind) : value);
  }
  const [name = ''] = names;
  if (!ANY_COORDINATES.test(name)) return (value) => value;
  const owner = name.includes('.') ? new FieldPath(name.replace(ANY_COORDINATES, '')) : undefined;
  return (value, record) => {
    const coordinates = jsonIn(value);
    if (!Array.isArray(coordinates)) return value;
    const geometry = owner ? jsonIn(owner.find(record)) : record;
    if (isGeometry(geometry)) return { ...(geometry as object), coordinates };
    return GEOJSON_COORDINATES.test(name) ? { type: 'Point', coordinates } : value;
  };
}
