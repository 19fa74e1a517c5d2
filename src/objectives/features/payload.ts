import { describeValue, RecordError } from '../../core/errors.js';
import { isList, readNamedAmounts, readQuantities } from '../quantities.js';

export type Features = readonly number[] | Readonly<Record<string, number>>;

/** A position in a list, or a name. The name "3" is position 3. */
export type FeatureKey = string | number;

/** g: rising, concave and 0 at 0. */
export type Concave = (total: number) => number;

export function readFeatures(raw: unknown): Features {
  if (isList(raw)) return readQuantities(raw, 'features', 0);
  if (typeof raw !== 'object' || raw === null) {
    const message = `features must be a list of numbers or an object of named numbers, not ${describeValue(raw)}`;
    throw new RecordError('invalid-payload', message);
  }
  return readNamedAmounts(raw, 'features');
}

const POSITION = /^(?:0|[1-9]\d{0,8})$/;

/** Visits the features above 0. */
export function forEachFeature(features: Features, visit: (key: FeatureKey, amount: number) => void): void {
  if (Array.isArray(features)) {
    const amounts = features as readonly number[];
    for (let position = 0; position < amounts.length; position++) {
      if (amounts[position]! > 0) visit(position, amounts[position]!);
    }
    return;
  }
  for (const [name, amount] of Object.entries(features)) {
    if (amount > 0) visit(POSITION.test(name) ? Number(name) : name, amount);
  }
}
