import KDBush from 'kdbush';
import type { Point } from './space.js';

/** A point exactly at the limit counts, though rounding may move it by this share of the coordinates' size. */
export const ROUNDING = 16 * Number.EPSILON;
const LEAF_SIZE = 16;

/** The reach from this position, with room for rounding. */
export function reachFrom(position: Point, reach: number): number {
  let size = reach;
  for (const coordinate of position) size += Math.abs(coordinate);
  return reach + ROUNDING * size;
}

function varianceOf(positions: readonly Point[], axis: number): number {
  const mean = positions.reduce((sum, position) => sum + position[axis]!, 0) / positions.length;
  return positions.reduce((sum, position) => sum + (position[axis]! - mean) ** 2, 0) / positions.length;
}

/**
 * Finds the positions within reach of another. Leaving out axes never lengthens a line, so a k-d tree on the two widest
 * gives every candidate, and the full distance decides.
 */
export class Nearby {
  private readonly tree: KDBush;
  private readonly axes: readonly number[];
  private readonly coordinates: Float64Array;
  private readonly names: readonly string[];
  private readonly candidates: Uint32Array;

  constructor(
    positions: readonly Point[],
    names: readonly string[],
    private readonly reach: number,
  ) {
    const variances = positions[0]!.map((_, axis) => varianceOf(positions, axis));
    this.axes = [...variances.keys()].sort((a, b) => variances[b]! - variances[a]!).slice(0, 2);
    this.tree = new KDBush(positions.length, LEAF_SIZE);
    for (const position of positions) this.tree.add(this.along(position, 0), this.along(position, 1));
    const { ids: order } = this.tree.finish();
    // Neighbours are read together, so they are laid out in the tree's order. That goes for the names' text too.
    this.names = structuredClone(Array.from(order, (index) => names[index]!));
    this.coordinates = new Float64Array(positions.length * variances.length);
    for (let rank = 0; rank < order.length; rank++) {
      this.coordinates.set(positions[order[rank]!]!, rank * variances.length);
      order[rank] = rank;
    }
    this.candidates = new Uint32Array(positions.length);
  }

  /** The names of the positions within reach. */
  find(position: Point): string[] {
    const { coordinates, candidates, names } = this;
    const dimensions = position.length;
    const reach = reachFrom(position, this.reach);
    const count = this.tree.withinInto(this.along(position, 0), this.along(position, 1), reach, candidates);
    const found: string[] = [];
    for (let at = 0; at < count; at++) {
      const start = candidates[at]! * dimensions;
      let squared = 0;
      for (let axis = 0; axis < dimensions; axis++) {
        const difference = coordinates[start + axis]! - position[axis]!;
        squared += difference * difference;
      }
      if (squared <= reach * reach) found.push(names[candidates[at]!]!);
    }
    return found;
  }

  private along(position: Point, rank: 0 | 1): number {
    return rank < this.axes.length ? position[this.axes[rank]!]! : 0;
  }
}
