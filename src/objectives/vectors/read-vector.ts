import { describeValue, RecordError } from '../../core/errors.js';
import { isList, readQuantities } from '../quantities.js';

export type Vector = readonly number[];

export function readVector(raw: unknown): Vector {
  if (!isList(raw)) {
    throw new RecordError('invalid-payload', `vector must be a list of numbers, not ${describeValue(raw)}`);
  }
  if (raw.length === 0) throw new RecordError('invalid-payload', 'vector is empty');
  return readQuantities(raw, 'vector');
}

/** `source` says who sets the length, and ends in a verb: "the reference points have". */
export function checkLength(vector: Vector, expected: number, source: string): void {
  if (vector.length === expected) return;
  throw new RecordError('invalid-payload', `vector has length ${vector.length}, but ${source} length ${expected}`);
}
