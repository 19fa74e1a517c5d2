// The ways to write a point: a list, an object that names its axes, GeoJSON and WKT.
import { describeValue, RecordError } from '../../core/errors.js';
import { isList } from '../quantities.js';
import { axesOf, findAxes, WrittenPoint } from './axes.js';

const GEOMETRY = '(?:multi)?(?:point|linestring|polygon)|geometrycollection';
const GEOMETRY_TYPE = new RegExp(`^(?:${GEOMETRY})$`, 'i');
const WKT = new RegExp(String.raw`^\s*(?:srid=(\d+);\s*)?(${GEOMETRY})\s*(zm|z|m)?\s*(?:\((.*)\)|empty)\s*$`, 'is');
/** EPSG numbers its systems of degrees from 4000, but for two newer ones. An SRID of 0 is unknown. */
const IN_DEGREES = /(?:^|\D)(?:4\d{3}|6318|7844)$|CRS:?(?:84|83|27)h?$|^0$/i;

export const FLAT_ADVICE = 'for a flat map, give --within with no unit';

export const invalid = (message: string): RecordError => new RecordError('invalid-payload', message);

type Fields = Record<string, unknown>;

const fieldsOf = (raw: unknown): Fields => (typeof raw === 'object' ? (raw ?? {}) : {}) as Fields;

export const isWkt = (text: string): boolean => WKT.test(text);

export const isGeometry = (raw: unknown): boolean => {
  const { type } = fieldsOf(raw);
  return typeof type === 'string' && GEOMETRY_TYPE.test(type);
};

/** Takes an SRID, or GeoJSON's `crs`. */
export function checkInDegrees(system: unknown): void {
  const { name = system, code = name } = fieldsOf(fieldsOf(system).properties);
  if ((typeof code !== 'string' && typeof code !== 'number') || IN_DEGREES.test(String(code))) return;
  throw invalid(`the coordinates are in the system ${describeValue(code)}, not in degrees; ${FLAT_ADVICE}`);
}

function checkIsPoint(type: string): void {
  if (type.toLowerCase() !== 'point') throw invalid(`the geometry is a ${type}, not a point; give its centre instead`);
}

/** On the Earth, a third number is a height, which distances leave out. */
function ofGeometry(values: ArrayLike<unknown>, isSphere: boolean, kind: WrittenPoint['kind']): WrittenPoint {
  return new WrittenPoint(isSphere ? Array.from(values).slice(0, 2) : values, 'east', kind);
}

function ofWkt([, srid, type, axes = '', text = '']: RegExpExecArray, isSphere: boolean): WrittenPoint {
  checkIsPoint(type!);
  if (isSphere) checkInDegrees(srid);
  const values = text.split(/\s+/).filter(Boolean);
  // M is a measure, not a coordinate.
  return ofGeometry(values.slice(0, axes.toLowerCase() === 'm' ? 2 : 3), isSphere, Number(srid) ? 'degrees' : 'wkt');
}

export function writtenPoint(raw: unknown, isSphere: boolean): WrittenPoint {
  if (raw instanceof WrittenPoint) return raw;
  if (isList(raw)) return new WrittenPoint(raw);
  if (typeof raw === 'number') return new WrittenPoint([raw]);
  const wkt = typeof raw === 'string' && WKT.exec(raw);
  if (wkt) return ofWkt(wkt, isSphere);
  const fields = fieldsOf(raw);
  if (isSphere) checkInDegrees(fields.crs ?? fields.srid);
  if (isGeometry(fields) && (isList(fields.coordinates) || isList(fields.geometries))) {
    checkIsPoint(fields.type as string);
    return ofGeometry((fields.coordinates ?? []) as ArrayLike<unknown>, isSphere, 'degrees');
  }
  // An object's keys have no order of their own, so x goes first.
  const keys = Object.keys(fields);
  const names = findAxes(keys, isSphere)?.map((at) => keys[at]!);
  if (!names) {
    const forms = `an object with ${isSphere ? 'lat and lon' : 'x and y'}, GeoJSON or WKT`;
    throw invalid(`point must be a list of numbers, ${forms}, not ${describeValue(raw)}`);
  }
  const [first, kind] = axesOf(names);
  const values = names.map((name) => fields[name]);
  if (kind !== 'xy') return new WrittenPoint(values, first, kind);
  if (first === 'north') values.splice(0, 2, values[1], values[0]);
  return new WrittenPoint(values, 'east', fields.srid ? 'degrees' : 'xy');
}
