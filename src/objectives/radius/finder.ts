import { LeadChooser } from '../neighbours/leads.js';
import { type Metric, Neighbours } from '../neighbours/neighbours.js';
import { LEAST_LENGTH, LENGTH, squaredLengthOf } from '../vectors/rough-rows.js';
import { byCosine } from './directions.js';
import { Nearby, reachFrom, ROUNDING } from './nearby.js';
import type { References } from './references.js';
import { type Point, type Space, squaredDistance } from './space.js';

export interface Finder {
  /** The ids of the references that a point reaches. */
  find(point: Point): string[];
  /** For a point that is one of them. Two with the same key reach the same ones. */
  twinKeyOf(point: Point): string;
}

const LEAST_DIMENSIONS = 8;
/** All the tables of one objective have the same space. */
const choosers = new WeakMap<Space, LeadChooser>();

/** Undefined where a k-d tree is quicker: in few dimensions, or if the reach is short beside the widest axis. */
function byDistance(points: readonly Point[], reach: number): Metric | undefined {
  const dimensions = points[0]!.length;
  if (dimensions < LEAST_DIMENSIONS || reach < LEAST_LENGTH) return undefined;
  const [centre, variances] = [new Float64Array(dimensions), new Float64Array(dimensions)];
  for (const point of points) for (let i = 0; i < dimensions; i++) centre[i]! += point[i]! / points.length;
  for (const point of points) {
    for (let i = 0; i < dimensions; i++) variances[i]! += (point[i]! - centre[i]!) ** 2 / points.length;
  }
  if (variances.some((variance) => variance > 4 * reach * reach)) return undefined;
  const furthest = Math.sqrt(points.reduce((most, point) => Math.max(most, squaredDistance(point, centre)), 0));
  // It is more than `reachFrom` adds for any point that reaches one of these.
  const doubt = 4 * ROUNDING * dimensions * (Math.sqrt(squaredLengthOf(centre)) + furthest + reach);
  const scale = (0.999 * LENGTH) / (furthest + reach + doubt);
  return {
    reach: reach * scale,
    doubt: doubt * scale,
    place(point, position) {
      for (let i = 0; i < dimensions; i++) position[i] = (point[i]! - centre[i]!) * scale;
      return squaredLengthOf(position) <= LENGTH ** 2;
    },
    isNear: (asked, point) => squaredDistance(asked, point) <= reachFrom(asked, reach) ** 2,
  };
}

export function finderOf({ ids, points }: References, space: Space): Finder {
  const metric = space.field === 'vector' ? byCosine(space) : byDistance(points, space.reach);
  if (metric) {
    if (!choosers.has(space)) choosers.set(space, new LeadChooser());
    return new Neighbours(points, ids, metric, choosers.get(space));
  }
  const nearby = new Nearby(
    points.map((point) => space.positionOf(point)),
    ids,
    space.reach,
  );
  return { find: (point) => nearby.find(space.positionOf(point)), twinKeyOf: String };
}
