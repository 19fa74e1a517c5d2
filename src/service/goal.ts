import { resolveProblem, type Problem, type ProblemOptions } from '../core/problem.js';
import { fingerprintDifferences, fingerprintOf, splitFingerprint } from '../core/state/fingerprint.js';
import type { Goal } from './formats/changelog.js';
import type { StateFormat } from './formats/solution.js';
import type { ServiceSettings } from './runtime/context.js';

/** The part of a problem that a higher revision may change. */
export function goalOf(problem: Problem): Goal {
  return { revision: problem.revision ?? 0, settings: splitFingerprint(fingerprintOf(problem)).goal };
}

const revised = new WeakMap<Goal, Problem>();

/** A member's problem under the state's goal, which counts whatever the member's own settings say. */
export function problemUnder(goal: Goal, own: Problem): Problem {
  const { revision, settings } = goal;
  if (fingerprintDifferences(settings, goalOf(own).settings).length === 0) return own;
  const known = revised.get(goal);
  if (known?.objective === own.objective) return known;
  const [budget, epsilon, bound, pinned, excluded] = ['budget', 'epsilon', 'bound', 'pinned', 'excluded'].map(
    (key) => settings[key] && (JSON.parse(settings[key]) as unknown),
  );
  const target = settings.target?.endsWith('%') === false ? Number(settings.target) : settings.target;
  const { shareOf } = settings;
  const options = { ...own, share: undefined, shareOf, revision, target, budget, epsilon, bound, pinned, excluded };
  const problem = resolveProblem(options as ProblemOptions);
  revised.set(goal, problem);
  return problem;
}

/** True if any setting needs what format 1 lacks. Until one does, members of format 1 can run beside this one. */
export function needsFormat2({ input }: ServiceSettings, problem: Problem): boolean {
  const { share, revision, prove, changeCost, pinned, excluded } = problem;
  const changes =
    input.mode === 'table' || input.window !== undefined || input.startFrom.trim().toLowerCase() !== 'earliest';
  return changes || [share, revision, prove, changeCost, pinned, excluded].some(Boolean);
}

/** Format 3 is format 2 with a setting in its goal that earlier members do not know. */
export function formatOf(settings: ServiceSettings, problem: Problem): StateFormat {
  if (problem.shareOf !== undefined) return 3;
  return needsFormat2(settings, problem) ? 2 : 1;
}
