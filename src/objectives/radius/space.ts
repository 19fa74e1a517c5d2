import { describeValue, UsageError } from '../../core/errors.js';
import { LARGEST_QUANTITY, numberInText, readQuantity } from '../quantities.js';
import type { Axis } from './axes.js';
import { FLAT_ADVICE, invalid, writtenPoint } from './written.js';

/** A latitude and a longitude in degrees, or coordinates of any dimension. */
export type Point = readonly number[];

const EARTH_RADIUS_METRES = 6_371_000;
const METRES = new Map(Object.entries({ km: 1000, m: 1, mi: 1609.344 }));
const RADIANS = Math.PI / 180;

/** Where points lie. Every kind comes down to straight lines between positions. */
export interface Space {
  /** A point that is a `vector` stands only for its direction. */
  readonly field: 'point' | 'vector';
  readonly isSphere: boolean;
  /** The limit in one spelling, for the fingerprint. */
  readonly within: string;
  /** The longest straight line between two positions that are within the distance. */
  readonly reach: number;
  /** The axis that comes first in a point whose axes are known. On a plane, the references settle it. */
  first?: Axis;
  /** Checks a point, or throws a RecordError. */
  readPoint(raw: unknown): Point;
  positionOf(point: Point): Point;
  /** The unit that the distance was given in, on the sphere. */
  readonly unit?: string;
  /** The distance in that unit, or the similarity of two vectors. */
  measure(a: Point, b: Point): number;
}

function readCoordinates(raw: unknown, space: Space): number[] {
  const { values, first } = writtenPoint(raw, space.isSphere);
  if (values.length === 0) throw invalid('point is empty');
  const point: number[] = [];
  for (let axis = 0; axis < values.length; axis++) point.push(readQuantity(numberInText(values[axis]), 'point', axis));
  if (first && first !== (space.first ?? first)) point.unshift(...point.splice(1, 1));
  return point;
}

function checkPlace(point: Point): Point {
  const [latitude, longitude] = point as [number, number];
  if (point.length !== 2)
    throw invalid(`point must be a latitude and a longitude, not ${point.length} numbers; ${FLAT_ADVICE}`);
  // Longitudes from 0 to 360 are as usual as those from −180 to 180.
  const isEastOrWest = (degrees: number): boolean => degrees >= -180 && degrees <= 360;
  if (Math.abs(latitude) > 90) {
    const isSwapped = isEastOrWest(latitude) && Math.abs(longitude) <= 90;
    throw invalid(
      `the latitude ${latitude} is beyond ±90; ${isSwapped ? 'are the two swapped? A list has the latitude first, and x is the longitude' : FLAT_ADVICE}`,
    );
  }
  if (!isEastOrWest(longitude)) throw invalid(`the longitude ${longitude} is not from -180 to 360; ${FLAT_ADVICE}`);
  return point;
}

/** On the sphere of radius 1, where neither the poles nor the date line is special. */
function unitVector([latitude, longitude]: Point): Point {
  const [north, east] = [latitude! * RADIANS, longitude! * RADIANS];
  return [Math.cos(north) * Math.cos(east), Math.cos(north) * Math.sin(east), Math.sin(north)];
}

export function squaredDistance(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += (a[i]! - b[i]!) * (a[i]! - b[i]!);
  return sum;
}

const straightLine = (a: Point, b: Point): number => Math.sqrt(squaredDistance(a, b));

/** A distance with a unit is along the Earth's surface, and one with none is Euclidean. */
export function spaceOf(within: number | string): Space {
  const [, digits, unit = ''] = /^(.*?)(km|mi|m)?$/is.exec(String(within).trim())!;
  const distance = numberInText(digits);
  if (typeof distance !== 'number' || distance < 0 || distance > LARGEST_QUANTITY) {
    throw new UsageError(`within must be a distance such as 50km, 800m, 30mi or 2.5, not ${describeValue(within)}`);
  }
  if (unit === '') {
    const plane: Space = {
      field: 'point',
      isSphere: false,
      within: String(distance),
      reach: distance,
      readPoint: (raw) => readCoordinates(raw, plane),
      positionOf: (point) => point,
      measure: straightLine,
    };
    return plane;
  }
  const metresInUnit = METRES.get(unit.toLowerCase())!;
  const metres = Number((distance * metresInUnit).toPrecision(15));
  const chord = 2 * Math.sin(Math.min(Math.PI, metres / EARTH_RADIUS_METRES) / 2);
  const sphere: Space = {
    field: 'point',
    isSphere: true,
    within: `${metres}m`,
    reach: chord,
    first: 'north',
    readPoint: (raw) => checkPlace(readCoordinates(raw, sphere)),
    positionOf: unitVector,
    unit: unit.toLowerCase(),
    measure(a, b) {
      const angle = 2 * Math.asin(Math.min(1, straightLine(unitVector(a), unitVector(b)) / 2));
      return (angle * EARTH_RADIUS_METRES) / metresInUnit;
    },
  };
  return sphere;
}
