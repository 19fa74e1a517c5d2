import type { ObjectiveName } from './objective-names.js';
import type { ObjectiveSettings } from './objective-options.js';

/** A setting's key, and the rest of a sentence about it. */
export type Fault = [key: string, fault: string];

/** The objectives that each setting belongs to. */
const OWNERS = {
  itemValues: ['coverage', 'diverse-coverage'],
  need: ['coverage'],
  needs: ['coverage'],
  within: ['coverage', 'diverse-coverage'],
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

/** What is wrong between an objective and its own settings. */
export function objectiveFaults(problem: ObjectiveSettings): Fault[] {
  const { objective, references } = problem;
  const faults: Fault[] = [];
  if (objective === 'facility-location' && references === undefined) {
    faults.push(['references', 'is missing; facility-location needs a file of the points to represent']);
  }
  if (problem.need !== undefined && problem.needs !== undefined) {
    faults.push(['need', 'must not be set with a file of needs, which gives each item its own']);
  }
  if (problem.within !== undefined && objective.endsWith('coverage') && typeof problem.within !== 'number') {
    faults.push(['within', `must be a plain number for ${objective}, in the unit of the matrix's cells`]);
  }
  for (const key of OBJECTIVE_SETTINGS) {
    const owners: string[] = OWNERS[key];
    if (problem[key] === undefined || owners.includes(objective)) continue;
    faults.push([key, `goes with the objective ${owners.join(' or ')}`]);
  }
  return faults;
}
