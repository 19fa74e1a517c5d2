import type { Counting } from '../../core/objective.js';
import type { Vector } from '../vectors/read-vector.js';

const nothing = (): void => {};
const zero = (): number => 0;

/** With no point to represent, no vector is worth anything. */
export const NO_POINTS: Counting<Vector> = {
  value: zero,
  createSets: () => ({ load: zero, gains: (_, __, gains) => void gains.fill(0), add: nothing, clear: nothing }),
  createSelection: () => ({ queryCost: 1, gain: zero, loss: zero, add: nothing, remove: nothing }),
  demand: { noun: 'point', measure: 'similarity', served: () => [], dependents: (chosen) => chosen.map(() => []) },
  pricing: undefined,
  floor: undefined,
};
