import { describeValue, RecordError, UsageError } from '../../core/errors.js';
import { isList, LARGEST_QUANTITY, numberInText, readQuantity } from '../quantities.js';

/** A latitude and a longitude in degrees, or coordinates of any dimension. */
export type Point = readonly number[];

const EARTH_RADIUS_METRES = 6_371_000;
const METRES = new Map(Object.entries({ km: 1000, m: 1, mi: 1609.344 }));
const RADIANS = Math.PI / 180;

const hasWord =
  (pattern: RegExp) =>
  (name: string): boolean =>
    name.split(/[^a-zA-Z]+|(?<=[a-z])(?=[A-Z])/).some((word) => pattern.test(word));

/** By a field's or a column's name, such as `lat`, `Latitude` or `site_lat`. */
export const isLatitude = hasWord(/^lat(itude)?$/i);
export const isLongitude = hasWord(/^(lon|lng|long|longitude)$/i);

/** Where points lie. Either kind comes down to straight lines between positions. */
export interface Space {
  readonly isSphere: boolean;
  /** The distance in one spelling, for the fingerprint. */
  readonly within: string;
  /** The longest straight line between two positions that are within the distance. */
  readonly reach: number;
  /** Checks a point, or throws a RecordError. */
  readonly readPoint: (raw: unknown) => Point;
  positionOf(point: Point): Point;
}

const invalid = (message: string): RecordError => new RecordError('invalid-payload', message);

/** The numbers of a list, of a GeoJSON point, or of an object that names them. */
function coordinatesOf(raw: unknown, isSphere: boolean): ArrayLike<unknown> {
  if (isList(raw)) return raw;
  if (typeof raw === 'number') return [raw];
  const fields = (typeof raw === 'object' ? (raw ?? {}) : {}) as Record<string, unknown>;
  if (fields.type === 'Point' && isList(fields.coordinates)) {
    return isSphere ? [fields.coordinates[1], fields.coordinates[0]] : fields.coordinates;
  }
  const degrees = [isLatitude, isLongitude].map((isAxis) => Object.keys(fields).filter(isAxis));
  if (degrees.every(({ length }) => length === 1)) return degrees.map(([name]) => fields[name!]);
  if (!isSphere && 'x' in fields && 'y' in fields)
    return 'z' in fields ? [fields.x, fields.y, fields.z] : [fields.x, fields.y];
  const keys = isSphere ? 'lat and lon' : 'x and y';
  throw invalid(`point must be a list of numbers or an object with ${keys}, not ${describeValue(raw)}`);
}

function readCoordinates(raw: unknown, isSphere: boolean): number[] {
  const coordinates = coordinatesOf(raw, isSphere);
  if (coordinates.length === 0) throw invalid('point is empty');
  const point: number[] = [];
  for (let axis = 0; axis < coordinates.length; axis++)
    point.push(readQuantity(numberInText(coordinates[axis]), 'point', axis));
  return point;
}

function readPlace(raw: unknown): Point {
  const point = readCoordinates(raw, true);
  const [latitude, longitude] = point as [number, number];
  const advice = 'for other coordinates, give the distance with no unit';
  if (point.length !== 2)
    throw invalid(`point must be a latitude and a longitude, not ${point.length} numbers; ${advice}`);
  // Longitudes from 0 to 360 are as usual as those from −180 to 180.
  const isEastOrWest = (degrees: number): boolean => degrees >= -180 && degrees <= 360;
  if (Math.abs(latitude) > 90) {
    const isSwapped = isEastOrWest(latitude) && Math.abs(longitude) <= 90;
    throw invalid(
      `the latitude ${latitude} is beyond ±90; ${isSwapped ? 'are the two swapped? The latitude comes first' : advice}`,
    );
  }
  if (!isEastOrWest(longitude)) throw invalid(`the longitude ${longitude} is not from -180 to 360; ${advice}`);
  return point;
}

/** On the sphere of radius 1, where neither the poles nor the date line is special. */
function unitVector([latitude, longitude]: Point): Point {
  const [north, east] = [latitude! * RADIANS, longitude! * RADIANS];
  return [Math.cos(north) * Math.cos(east), Math.cos(north) * Math.sin(east), Math.sin(north)];
}

/** A distance with a unit is along the Earth's surface, and one with none is Euclidean. */
export function spaceOf(within: number | string): Space {
  const [, digits, unit = ''] = /^(.*?)(km|mi|m)?$/is.exec(String(within).trim())!;
  const distance = numberInText(digits);
  if (typeof distance !== 'number' || distance < 0 || distance > LARGEST_QUANTITY) {
    throw new UsageError(`within must be a distance such as 50km, 800m, 30mi or 2.5, not ${describeValue(within)}`);
  }
  if (unit === '') {
    const readPoint = (raw: unknown): Point => readCoordinates(raw, false);
    return { isSphere: false, within: String(distance), reach: distance, readPoint, positionOf: (point) => point };
  }
  const metres = Number((distance * METRES.get(unit.toLowerCase())!).toPrecision(15));
  const chord = 2 * Math.sin(Math.min(Math.PI, metres / EARTH_RADIUS_METRES) / 2);
  return { isSphere: true, within: `${metres}m`, reach: chord, readPoint: readPlace, positionOf: unitVector };
}

/** Most swapped coordinates are still a place on Earth, so only the names of their fields can give them away. */
export function checkAxes(within: unknown, fields: readonly string[]): void {
  const [first = '', second = ''] = fields;
  const isSwapped = (isLongitude(first) && isLatitude(second) && !isLatitude(first)) || /^x,y$/i.test(fields.join());
  if (isSwapped && spaceOf(String(within)).isSphere) {
    throw new UsageError(`a point's latitude comes first, so give its fields as ${second},${first}`);
  }
}
