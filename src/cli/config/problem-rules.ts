import { describeValue } from '../../core/errors.js';
import { type Timed, timeLimitFault } from '../../core/search/deadline.js';
import { nearestName } from '../../records/files/names.js';
import { isModulePath, OBJECTIVE_NAMES } from './objective-names.js';
import type { ObjectiveSettings } from './objective-options.js';
import { type Fault, objectiveFaults } from './objective-rules.js';

// These rules stand apart from the schema so that `solve` can apply them to its flags without the time to load zod.

interface Settings extends ObjectiveSettings, Timed {
  target?: number | string;
  shareOf?: string;
  budget?: number | string;
  bound?: number;
}

/** What is wrong between a problem's settings. */
export function problemFaults(problem: Settings): Fault[] {
  const { objective, target, shareOf, budget, bound } = problem;
  if (!isModulePath(objective) && !OBJECTIVE_NAMES.some((name) => name === objective)) {
    const expected = `${OBJECTIVE_NAMES.join(', ')} or a module's path`;
    const nearest = nearestName(objective, OBJECTIVE_NAMES);
    return [['objective', `must be ${expected}, not ${describeValue(objective)}; did you mean ${nearest}?`]];
  }
  const faults: Fault[] = [];
  if (target === undefined && budget === undefined) faults.push(['target', 'is missing; give it or a budget']);
  if (target !== undefined && budget !== undefined) faults.push(['budget', 'must not be set with a target']);
  if (bound !== undefined && budget !== undefined) faults.push(['bound', 'goes with a target, not a budget']);
  if (shareOf !== undefined && typeof target !== 'string') faults.push(['shareOf', 'goes with a share, such as 90%']);
  if (problem.targetPer !== undefined && typeof target !== 'string')
    faults.push(['targetPer', 'goes with a target that is a share, such as 90%']);
  const ofTime = timeLimitFault(problem);
  if (ofTime) faults.push(['timeLimit', ofTime]);
  return [...faults, ...objectiveFaults(problem)];
}
