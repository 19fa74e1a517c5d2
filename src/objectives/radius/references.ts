import { createHash } from 'node:crypto';
import type { DemandEntry } from '../../core/demand.js';
import { nameOf } from '../../core/element.js';
import { describeValue, RecordError, UsageError } from '../../core/errors.js';
import { digestOf } from '../digest.js';
import { isMap } from '../needs/payload.js';
import { checkLength } from '../vectors/read-vector.js';
import type { Axis } from './axes.js';
import type { Point, Space } from './space.js';

interface Described {
  /** Its name in `needs` and in notes. The default is its position, from 1. */
  readonly id?: string | number;
  /** The default is 1. */
  readonly value?: number;
}

type Placed = Described &
  (
    | { readonly point: Point }
    | { readonly vector: ArrayLike<number> }
    | { readonly lat: number; readonly lon: number }
    | { readonly x: number; readonly y: number }
  );

/** A point to be reached. It may have further fields, such as the one that `targetPer` names. */
export type Reference = ArrayLike<number> | Placed | (Placed & Readonly<Record<string, unknown>>);

export function checkDimensions(point: Point, expected: number, source: string, space?: Space): void {
  if (space?.field === 'vector') checkLength(point, expected, source);
  if (point.length === expected) return;
  throw new RecordError('invalid-payload', `point has ${point.length} coordinates, but ${source} ${expected}`);
}

/** A user's references as entries, each with a need of 1. */
export function readReferences(given: readonly Reference[], space: Space): DemandEntry[] {
  if (!Array.isArray(given)) throw new UsageError(`references must be a list of points, not ${describeValue(given)}`);
  space.first ??= (given[0] as { first?: Axis } | null | undefined)?.first;
  const entries: DemandEntry[] = [];
  const seen = new Set<string>();
  for (const [index, reference] of (given as readonly Reference[]).entries()) {
    const {
      id = index + 1,
      value = 1,
      [space.field]: point = reference,
    } = (isMap(reference) ? reference : {}) as Described & { point?: unknown; vector?: unknown };
    try {
      const name = nameOf(id);
      if (!name || seen.has(name))
        throw new RecordError('invalid-id', `the id ${describeValue(id)} is ${name ? 'taken' : 'not a name'}`);
      seen.add(name);
      const read = space.readPoint(point);
      entries.push({ id: name, value, need: 1, [space.field]: read });
      checkDimensions(read, entries[0]![space.field]!.length, 'the first has', space);
    } catch (error) {
      if (!(error instanceof RecordError)) throw error;
      throw new UsageError(`reference point ${index + 1}: ${error.message}`, { cause: error });
    }
  }
  return entries;
}

/** The reference points. */
export class References {
  readonly ids: readonly string[];
  readonly points: readonly Point[];
  /** Those other than 1. */
  readonly values = new Map<string, number>();
  private byId: Map<string, Point> | undefined;

  constructor(
    entries: readonly DemandEntry[],
    private readonly space: Space,
  ) {
    this.ids = entries.map(({ id }) => id);
    this.points = entries.map((entry) => entry[space.field]!);
    for (const { id, value, [space.field]: point } of entries) {
      if (value !== 1) this.values.set(id, value);
      if (point!.length !== this.dimensions)
        throw new UsageError(
          `the point ${describeValue(id)} has ${point!.length} coordinates, and the first ${this.dimensions}`,
        );
    }
  }

  pointOf(id: string): Point {
    return (this.byId ??= new Map(this.ids.map((one, at) => [one, this.points[at]!]))).get(id)!;
  }

  /** Throws a RecordError if the point has other dimensions than these, of which there may be none. */
  check(point: Point): Point {
    if (this.points.length > 0) checkDimensions(point, this.dimensions, 'the reference points have', this.space);
    return point;
  }

  get dimensions(): number {
    return this.points[0]!.length;
  }

  get digest(): string {
    const coordinates = createHash('sha256');
    const row = new Float64Array(this.dimensions);
    for (const point of this.points) {
      row.set(point);
      coordinates.update(row);
    }
    return digestOf(JSON.stringify(this.ids) + coordinates.digest('hex').slice(0, 16));
  }
}
