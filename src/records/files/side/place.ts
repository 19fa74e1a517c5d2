import { describeValue, RecordError } from '../../../core/errors.js';
import { numberInText } from '../../../objectives/quantities.js';
import type { Axis } from '../../../objectives/radius/axes.js';
import type { Point, Space } from '../../../objectives/radius/space.js';
import type { TableFile } from '../tables/rows.js';
import type { DemandRows, Extras } from './demand-rows.js';
import type { SideOptions } from './open.js';

export interface Place extends Extras {
  readonly id: string;
  readonly point: Point;
  readonly value: number;
  readonly need?: number;
  /** All of a file's places have one, or none has. */
  readonly group?: string;
  /** On a plane, the axis that comes first, if that is known. Sites are put in the same order. */
  readonly first?: Axis;
}

/** A place as its file has it, unchecked. */
export interface Found {
  readonly extras: Extras;
  readonly point: unknown;
  readonly id?: unknown;
  readonly value?: unknown;
  readonly need?: unknown;
  readonly group?: unknown;
  /** True if 8c16965 knew the order of these axes too. */
  readonly wasInOrder?: boolean;
  /** True if the id or the value is from a feature's properties, which 8c16965 did not read. */
  readonly usesProperties?: boolean;
}

/** What the readers of places work with. */
export interface PlaceReading {
  readonly space: Space;
  readonly options: SideOptions;
  readonly pointFile: TableFile;
  readonly rows: DemandRows;
  /** Undefined stands for a record that does not count. */
  readonly add: (found: Found | undefined) => void;
}

export function readPointValue(given: unknown = 1, noun = 'value'): number {
  const value = numberInText(given);
  if (typeof value === 'number' && value >= 0) return value;
  throw new RecordError('invalid-row', `a point's ${noun} must be a number ≥ 0, not ${describeValue(value)}`);
}
