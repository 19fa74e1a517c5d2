import { resolveProblem, type Problem, type ProblemOptions } from '../core/problem.js';
import { fingerprintDifferences, fingerprintOf, splitFingerprint } from '../core/state/fingerprint.js';
import { withoutFileSettings } from './demand/file-settings.js';
import type { Goal } from './formats/changelog.js';

/** The part of a problem that a higher revision may change. */
export function goalOf(problem: Problem): Goal {
  return { revision: problem.revision ?? 0, settings: splitFingerprint(fingerprintOf(problem)).goal };
}

const revised = new WeakMap<Goal, Problem>();

/** A member's problem under the state's goal, which counts whatever the member's own settings say. */
export function problemUnder(goal: Goal, own: Problem): Problem {
  const [revision, settings] = [goal.revision, withoutFileSettings(goal.settings)];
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
