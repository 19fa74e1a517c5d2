// What the names of fields and columns say about a point's axes. Sites and references both go by it.

/** North is a latitude or a y, and east is a longitude or an x. */
export type Axis = 'north' | 'east';

/** A point's numbers as they were written, with what is known about them. */
export class WrittenPoint {
  constructor(
    readonly values: ArrayLike<unknown>,
    /** The axis of the first number. Nothing tells that of a bare list. */
    readonly first?: Axis,
    /** Degrees for certain, or an x and a y that may be anything, by their names or as WKT. */
    readonly kind?: 'degrees' | 'xy' | 'wkt',
  ) {}
}

const hasWord =
  (pattern: RegExp) =>
  (name: string): boolean =>
    name.split(/[^a-zA-Z]+|(?<=[a-z])(?=[A-Z])/).some((word) => pattern.test(word));
const is = (letter: string) => (name: string) => name.trim().toLowerCase() === letter;

const isLatitude = hasWord(/^lat(itude)?$/i);
const isLongitude = hasWord(/^(lon|lng|long|longitude)$/i);
const isY = hasWord(/^(y|ycoord|north|northing)$/i);
const isX = hasWord(/^(x|xcoord|east|easting)$/i);
const isZ = hasWord(/^(z|zcoord|elevation)$/i);

/** What the names of a point's fields tell, such as `site_lon,site_lat` or `POINT_X,POINT_Y`. */
export function axesOf(names: readonly string[]): [first: Axis, kind: 'degrees' | 'xy'] | [] {
  const pair = names.slice(0, 2);
  const only = (test: (name: string) => boolean): number =>
    pair.filter(test).length === 1 ? pair.findIndex(test) : NaN;
  if (only(isLatitude) + only(isLongitude) === 1) return [only(isLatitude) === 0 ? 'north' : 'east', 'degrees'];
  return only(isY) + only(isX) === 1 ? [only(isY) === 0 ? 'north' : 'east', 'xy'] : [];
}

/** The positions of the names that make a point. With two latitudes, as in a table of trips, there are none. */
export function findAxes(names: readonly string[], isSphere: boolean): number[] | undefined {
  const only = (...tests: ((name: string) => boolean)[]): number[] | undefined => {
    const found = tests.map((test) => (names.filter(test).length === 1 ? names.findIndex(test) : -1));
    return found.includes(-1) || found[0] === found[1] ? undefined : found;
  };
  const withHeight = (pair: number[] | undefined, test: (name: string) => boolean): number[] | undefined =>
    pair && [...pair, ...((!isSphere && only(test)) || [])];
  return (
    only(isLatitude, isLongitude) ??
    withHeight(only(is('x'), is('y')), is('z')) ??
    withHeight(
      only(isX, isY)?.sort((a, b) => a - b),
      isZ,
    )
  );
}
