import { UsageError } from '../errors.js';
import { fingerprintDifferences, fingerprintOf, type Problem } from '../problem.js';
import { GuessScale } from '../guesses/guess-scale.js';
import type { EngineState } from './types.js';

/** Refuses a state that this problem cannot go on from. */
export function checkSavedState(problem: Problem, state: EngineState): void {
  if (state?.version !== 1) {
    throw new UsageError(`the saved state has format version ${String(state?.version)}; this release reads version 1`);
  }
  const differences = fingerprintDifferences(state.fingerprint, fingerprintOf(problem));
  if (differences.length > 0) {
    throw new UsageError(`the saved state is of another problem: ${differences.join('; ')}`);
  }
  const { setsPerGuess } = new GuessScale(problem);
  const ids = new Set<string>();
  for (const { id, places } of state.elements) {
    const isSound = places.every(({ from, to, set }) => from <= to && set >= 0 && set < 2 * setsPerGuess);
    if (!isSound || ids.has(id)) throw new UsageError(`the saved state is damaged at element ${JSON.stringify(id)}`);
    ids.add(id);
  }
  const missing = [...state.answer, ...state.bicriteria].find((id) => !ids.has(id));
  if (missing !== undefined) {
    throw new UsageError(
      `the saved state is damaged: its answer names ${JSON.stringify(missing)}, which is not stored`,
    );
  }
}
