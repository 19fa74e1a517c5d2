import { nameOf } from '../../core/element.js';
import { describeValue, RecordError, UsageError } from '../../core/errors.js';
import { digestOf } from '../coverage/terms.js';
import { isMap } from '../needs/payload.js';
import type { Axis } from './axes.js';
import type { Point, Space } from './space.js';

interface Described {
  /** Its name in `needs` and in notes. The default is its position, from 1. */
  readonly id?: string | number;
  /** The default is 1. */
  readonly value?: number;
}

/** A point to be reached. */
export type Reference =
  | Point
  | (Described &
      (
        | { readonly point: Point }
        | { readonly lat: number; readonly lon: number }
        | { readonly x: number; readonly y: number }
      ));

export function checkDimensions(point: Point, expected: number, source: string): void {
  if (point.length === expected) return;
  throw new RecordError('invalid-payload', `point has ${point.length} coordinates, but ${source} ${expected}`);
}

/** The reference points, checked. */
export class References {
  readonly ids: string[] = [];
  readonly points: Point[] = [];
  /** Those other than 1. */
  readonly values = new Map<string, number>();
  private readonly indices = new Map<string, number>();

  constructor(given: readonly Reference[], space: Space) {
    if (!Array.isArray(given)) throw new UsageError(`references must be a list of points, not ${describeValue(given)}`);
    space.first ??= (given[0] as { first?: Axis } | null | undefined)?.first;
    for (const [index, reference] of (given as readonly Reference[]).entries()) {
      const {
        id = index + 1,
        value = 1,
        point = reference,
      } = (isMap(reference) ? reference : {}) as Described & { point?: unknown };
      try {
        const name = nameOf(id);
        if (!name || this.indices.has(name))
          throw new RecordError('invalid-id', `the id ${describeValue(id)} is ${name ? 'taken' : 'not a name'}`);
        this.indices.set(name, index);
        this.ids.push(name);
        if (value !== 1) this.values.set(name, value);
        this.points.push(space.readPoint(point));
        checkDimensions(this.points[index]!, this.dimensions, 'the first has');
      } catch (error) {
        if (!(error instanceof RecordError)) throw error;
        throw new UsageError(`reference point ${index + 1}: ${error.message}`, { cause: error });
      }
    }
  }

  pointOf(id: string): Point {
    return this.points[this.indices.get(id)!]!;
  }

  /** Throws a RecordError if the point has other dimensions than these, of which there may be none. */
  check(point: Point): Point {
    if (this.points.length > 0) checkDimensions(point, this.dimensions, 'the reference points have');
    return point;
  }

  get dimensions(): number {
    return this.points[0]!.length;
  }

  get digest(): string {
    return digestOf(JSON.stringify(this.ids) + digestOf(Float64Array.from(this.points.flat())));
  }
}
