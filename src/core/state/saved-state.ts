import { tableOf, withDemand } from '../demand-table.js';
import type { DemandEntry } from '../demand.js';
import { isSameVersion, readElement, type Element } from '../element.js';
import { tryOut, UsageError } from '../errors.js';
import type { Objective } from '../objective.js';
import { unreadFieldOf } from '../rules/fields.js';
import { hasParts } from '../rules/goal-parts.js';
import { referenceAt } from '../sample/levels.js';
import { setCountOf } from '../paper/stream.js';
import type { Problem } from '../problem.js';
import {
  DEMAND_SETTINGS,
  demandDigestOf,
  type Fingerprint,
  fingerprintDifferences,
  fingerprintOf,
  partsDigestOf,
  splitFingerprint,
  withoutDemand,
} from './fingerprint.js';
import type { EngineState } from './types.js';

/** The highest number that a place's set can have. */
export function lastSetOf(problem: Problem): number {
  const sets = setCountOf(problem.epsilon);
  return hasParts(problem) ? 3 * sets + 1 : 2 * sets - (problem.share === undefined ? 1 : 0);
}

/** How a problem differs from the one before it. */
export interface Difference {
  /** It has another goal or demand. */
  readonly isRevised: boolean;
  readonly hasNewDemand: boolean;
  /** It has the same reference points in another order. */
  readonly isReordered: boolean;
  /** Its `atLeast` may hold for values of which no element had to be stored. */
  readonly hasNewValues: boolean;
}

/** Refuses a state that this problem cannot go on from. */
export function checkSavedState(problem: Problem, state: EngineState): Difference {
  if (state?.version !== 1 && state?.version !== 2) {
    const version = String((state as { version?: number } | undefined)?.version);
    throw new UsageError(`the saved state has format version ${version}; this release reads versions 1 and 2`);
  }
  const difference = checkProblem(problem, state);
  // An outdated state may have the places of the goal before.
  const lastSet = difference.isRevised || state.header.epoch?.isOutdated ? Infinity : lastSetOf(problem);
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
  return difference;
}

type Identity = Pick<EngineState, 'fingerprint' | 'revision' | 'demandDigest' | 'partsDigest'>;

function checkProblem(problem: Problem, saved: Identity): Difference {
  const { revision = 0, demandDigest } = saved;
  const whole = fingerprintOf(problem);
  const hasOtherRows = DEMAND_SETTINGS.some((key) => saved.fingerprint[key] !== whole[key]);
  const isReordered = hasOtherRows && demandDigest !== undefined && demandDigest === demandDigestOf(problem.objective);
  const [former, current] = [saved.fingerprint, whole].map((one) => (isReordered ? withoutDemand(one) : one));
  const differences = fingerprintDifferences(former!, current!);
  const hasNewDemand = hasOtherRows && !isReordered;
  if (differences.length === 0 && saved.partsDigest !== undefined && saved.partsDigest !== partsDigestOf(problem))
    differences.push(`the demand has other values of ${problem.targetPer}`);
  const changes = { hasNewDemand, isReordered, hasNewValues: hasNewValues(problem, former!, current!) };
  if (differences.length === 0) return { isRevised: false, ...changes };
  const fixedOf = (fingerprint: Fingerprint): Fingerprint => ({
    ...withoutDemand(splitFingerprint(fingerprint).fixed),
    // By default it comes from the reference points.
    ...(hasNewDemand && { 'objective.bandwidth': 'any' }),
  });
  // A sample cannot be drawn from the stored elements, nor does a list of references tell how to go on with one.
  const changesKind = hasNewDemand && [former!, current!].some((one) => one['objective.references'] === 'self');
  const isRevisable = !changesKind && fingerprintDifferences(fixedOf(former!), fixedOf(current!)).length === 0;
  if (isRevisable && (problem.revision ?? 0) > revision) return { isRevised: true, ...changes };
  const advice = isRevisable ? `. To change that in place, give a revision above ${revision}` : '';
  throw new UsageError(`the saved state is of another problem: ${differences.join('; ')}${advice}`);
}

function hasNewValues({ atLeast }: Problem, former: Fingerprint, current: Fingerprint): boolean {
  if (!atLeast) return false;
  const known = JSON.parse(former.atLeast ?? '{}') as object;
  const mayBeBack = ['excluded', 'given'].some((list) => ![undefined, current[list]].includes(former[list]));
  return mayBeBack || Object.keys(atLeast).some((field) => !(field in known));
}

/** Refuses a revision that changes more than the goal and the demand. */
export function checkRevision(former: Problem, revised: Problem): Difference {
  const fingerprint = fingerprintOf(former);
  // Only a demand that has changed since it was read is lost by taking the same rows in another order for new ones.
  const demandDigest = former.objective.demand?.table?.isChanging ? demandDigestOf(former.objective) : undefined;
  return checkProblem({ ...revised, revision: 1 }, { fingerprint, demandDigest });
}

/** False if the objective of a new demand reads the element otherwise, as it does a point of other dimensions. */
export function isReadAlike(objective: Objective, element: Element): boolean {
  const again = tryOut(() => readElement(objective, element.id, element.weight, element.payload));
  return again !== undefined && isSameVersion({ ...again, fields: element.fields }, element);
}

/** False if a revised problem needs the element read again, for its demand or for a field of its rules. */
export function suits(problem: Problem, element: Element, { hasNewDemand }: { hasNewDemand: boolean }): boolean {
  return unreadFieldOf(problem, element) === undefined && (!hasNewDemand || isReadAlike(problem.objective, element));
}

/** What this problem can go on from, and the objective with the demand to go on with. */
export function adaptState<Payload>(
  problem: Problem<Payload>,
  saved: EngineState<Payload>,
  { isRevised, hasNewDemand, isReordered }: Difference,
): { state: EngineState<Payload>; objective: Objective<Payload> } {
  const { objective } = problem;
  const elements = isRevised ? saved.elements.filter((one) => suits(problem, one, { hasNewDemand })) : saved.elements;
  const ids = elements.length < saved.elements.length && new Set(elements.map(({ id }) => id));
  const answer = ids ? saved.answer.filter((id) => ids.has(id)) : saved.answer;
  // Prices may go by the points' positions.
  const proof = isRevised ? undefined : isReordered ? { ...saved.proof, bound: undefined } : saved.proof;
  const { sample } = saved;
  const demand = sample?.entries.flatMap((entry) => referenceAt(sample.level, entry) ?? []) ?? saved.demand;
  const keepsDemand = demand && (!hasNewDemand || objective.demand?.table?.isChanging);
  const readAgain = (entry: DemandEntry): DemandEntry => ({
    ...tableOf(objective).read(entry),
    ...(entry.fields && { fields: entry.fields }),
  });
  return {
    state: { ...saved, elements, answer, proof },
    objective: keepsDemand ? withDemand(objective, demand.map(readAgain)) : objective,
  };
}
