import { describeValue } from '../../core/errors.js';
import { nearestName } from '../../records/files/names.js';
import { isModulePath, OBJECTIVE_NAMES, type ObjectiveName } from './objective-names.js';
import type { ProblemSettings } from './problem-options.js';

// These rules stand apart from the schema so that `solve` can apply them to its flags without the time to load zod.

/** The objectives that each setting belongs to. */
const OWNERS = {
  itemValues: ['coverage', 'diverse-coverage'],
  lambda: ['diverse-coverage'],
  concave: ['features'],
  cap: ['features'],
  references: ['facility-location'],
  similarity: ['facility-location'],
  bandwidth: ['facility-location', 'log-det'],
  sigma: ['log-det'],
  dimensions: ['log-det'],
} satisfies Record<string, ObjectiveName[]>;

export const OBJECTIVE_SETTINGS = Object.keys(OWNERS) as (keyof typeof OWNERS)[];

/** What is wrong between a problem's settings: each fault's key, and the rest of a sentence about it. */
export function problemFaults(problem: ProblemSettings): [key: string, fault: string][] {
  const { objective, target, budget, bound, references } = problem;
  if (!isModulePath(objective) && !OBJECTIVE_NAMES.some((name) => name === objective)) {
    const expected = `${OBJECTIVE_NAMES.join(', ')} or a module's path`;
    const nearest = nearestName(objective, OBJECTIVE_NAMES);
    return [['objective', `must be ${expected}, not ${describeValue(objective)}; did you mean ${nearest}?`]];
  }
  const faults: [string, string][] = [];
  if (target === undefined && budget === undefined) faults.push(['target', 'is missing; give it or a budget']);
  if (target !== undefined && budget !== undefined) faults.push(['budget', 'must not be set with a target']);
  if (bound !== undefined && budget !== undefined) faults.push(['bound', 'goes with a target, not a budget']);
  if (objective === 'facility-location' && references === undefined) {
    faults.push(['references', 'is missing; facility-location needs a file of the points to represent']);
  }
  for (const key of OBJECTIVE_SETTINGS) {
    const owners: string[] = OWNERS[key];
    if (problem[key] === undefined || owners.includes(objective)) continue;
    faults.push([key, `goes with the objective ${owners.join(' or ')}`]);
  }
  return faults;
}
