import { type Element, readElement } from '../core/element.js';
import type { ElementRecord } from '../core/engine.js';
import { describeValue, RecordError, UsageError } from '../core/errors.js';
import type { Objective } from '../core/objective.js';
import { createRandom, randomBelow, shuffled } from '../core/search/random.js';
import { checkFormula, checkParse } from './check/formula.js';
import { checkSelection, checkSets } from './check/gains.js';
import { type CheckedProperty, ObjectiveCheckError, Trial } from './check/trial.js';
import { type ObjectiveDescription, toObjective } from './define.js';

export { type CheckedProperty, ObjectiveCheckError };

export interface CheckOptions {
  seed?: number;
  /** How many random samples of the records to try. The default is 50. */
  rounds?: number;
  /** The most records in one sample. The default is 16. */
  sampleSize?: number;
}

function readRecord<Payload>(objective: Objective<Payload>, record: ElementRecord, index: number): Element<Payload> {
  const raw = (record as unknown as Record<string, unknown> | null)?.[objective.field];
  try {
    const element = readElement(objective, record?.id, record?.weight, raw);
    checkParse(objective, raw, element);
    return element;
  } catch (error) {
    if (error instanceof RecordError) throw new UsageError(`record ${index + 1}: ${error.message}`, { cause: error });
    throw error;
  }
}

/**
 * Tries an objective on random sets of your records, and throws an ObjectiveCheckError with the first counterexample.
 * A pass is evidence, not proof: give it records that overlap, as real ones would.
 */
export function checkObjective<Payload, Shape extends ElementRecord>(
  given: Objective<Payload> | ObjectiveDescription<Payload>,
  records: Iterable<Shape>,
  options: CheckOptions = {},
): void {
  const { seed = 1, rounds = 50, sampleSize = 16 } = options;
  const expectCount = (name: string, value: number, least: number): void => {
    if (Number.isInteger(value) && value >= least) return;
    throw new UsageError(`${name} must be a whole number ≥ ${least}, not ${describeValue(value)}`);
  };
  expectCount('rounds', rounds, 1);
  expectCount('sampleSize', sampleSize, 3);

  const objective = toObjective(given);
  const elements = [...records].map((record, index) => readRecord(objective, record, index));
  if (elements.length < 3) throw new UsageError('checkObjective needs at least 3 records');
  if (new Set(elements.map(({ id }) => id)).size < elements.length) {
    throw new UsageError('checkObjective needs records with distinct ids');
  }

  const random = createRandom(seed);
  for (let round = 0; round < rounds; round++) {
    // Small samples come first, since their counterexamples are easier to read.
    const size = round < rounds / 2 ? 3 + randomBelow(random, Math.min(round + 1, sampleSize - 2)) : sampleSize;
    const trial = new Trial(objective, shuffled(elements, random).slice(0, size), random);
    checkFormula(trial);
    checkSets(trial);
    checkSelection(trial);
  }
}
