import { UsageError } from '../errors.js';
import { setCountOf } from '../paper/stream.js';
import type { Problem } from '../problem.js';
import { fingerprintDifferences, fingerprintOf, splitFingerprint } from './fingerprint.js';
import type { EngineState } from './types.js';

/** The highest number that a place's set can have. */
export function lastSetOf({ epsilon, share }: Problem): number {
  return 2 * setCountOf(epsilon) - (share === undefined ? 1 : 0);
}

/** Refuses a state that this problem cannot go on from. True if the problem is a revision with another goal. */
export function checkSavedState(problem: Problem, state: EngineState): boolean {
  if (state?.version !== 1 && state?.version !== 2) {
    const version = String((state as { version?: number } | undefined)?.version);
    throw new UsageError(`the saved state has format version ${version}; this release reads versions 1 and 2`);
  }
  const isRevised = checkProblem(problem, state);
  // An outdated state may have the places of the goal before.
  const lastSet = isRevised || state.header.epoch?.isOutdated ? Infinity : lastSetOf(problem);
  const ids = new Set<string>();
  for (const { id, places } of state.elements) {
    const isSound = places.every(({ from, to, set }) => from <= to && set >= 0 && set <= lastSet);
    if (!isSound || ids.has(id)) throw new UsageError(`the saved state is damaged at element ${JSON.stringify(id)}`);
    ids.add(id);
  }
  const missing = [...state.answer, ...state.bicriteria].find((id) => !ids.has(id));
  if (missing !== undefined) {
    throw new UsageError(
      `the saved state is damaged: its answer names ${JSON.stringify(missing)}, which is not stored`,
    );
  }
  return isRevised;
}

function checkProblem(
  problem: Problem,
  { fingerprint, revision = 0 }: Pick<EngineState, 'fingerprint' | 'revision'>,
): boolean {
  const current = fingerprintOf(problem);
  const differences = fingerprintDifferences(fingerprint, current);
  if (differences.length === 0) return false;
  const isRevisable =
    fingerprintDifferences(splitFingerprint(fingerprint).fixed, splitFingerprint(current).fixed).length === 0;
  if (isRevisable && (problem.revision ?? 0) > revision) return true;
  const advice = isRevisable ? `. To change that in place, give a revision above ${revision}` : '';
  throw new UsageError(`the saved state is of another problem: ${differences.join('; ')}${advice}`);
}

/** Refuses a revision that changes more than the goal. */
export function checkRevision(former: Problem, revised: Problem): void {
  checkProblem({ ...revised, revision: 1 }, { fingerprint: fingerprintOf(former) });
}
