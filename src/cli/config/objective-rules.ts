import type { ObjectiveName } from './objective-names.js';
import type { ObjectiveSettings } from './objective-options.js';

/** A setting's key, and the rest of a sentence about it. */
export type Fault = [key: string, fault: string];

/** The objectives that each setting belongs to. */
const OWNERS = {
  itemValues: ['coverage', 'diverse-coverage'],
  need: ['coverage', 'radius'],
  needs: ['coverage', 'radius'],
  within: ['radius', 'coverage', 'diverse-coverage'],
  minSimilarity: ['radius', 'coverage', 'diverse-coverage'],
  lambda: ['diverse-coverage'],
  concave: ['features'],
  cap: ['features'],
  references: ['radius', 'facility-location'],
  sampleSize: ['radius', 'facility-location'],
  similarity: ['facility-location'],
  bandwidth: ['facility-location', 'log-det'],
  sigma: ['log-det'],
  dimensions: ['log-det'],
} satisfies Record<string, ObjectiveName[]>;

export const OBJECTIVE_SETTINGS = Object.keys(OWNERS) as (keyof typeof OWNERS)[];

/** What is wrong between an objective and its own settings. */
export function objectiveFaults(problem: ObjectiveSettings): Fault[] {
  const { objective, within, minSimilarity } = problem;
  const faults: Fault[] = [];
  if (objective === 'radius' && (within ?? minSimilarity) === undefined) {
    const needed = 'a distance, such as 50km, 800m, 30mi or a plain number, or for vectors a least similarity';
    faults.push(['within', `is missing; radius needs ${needed} (--min-similarity, or minSimilarity)`]);
  }
  if (within !== undefined && minSimilarity !== undefined)
    faults.push(['minSimilarity', 'must not be set with a distance (within); give one of the two']);
  else if (objective === 'radius' && Math.abs(minSimilarity ?? 0) > 1)
    faults.push(['minSimilarity', 'must be a cosine from -1 to 1, such as 0.9']);
  if (problem.need !== undefined && problem.needs !== undefined) {
    faults.push(['need', 'must not be set with a file of needs, which gives each item its own']);
  }
  const takesMatrix = objective === 'coverage' || objective === 'diverse-coverage';
  if (takesMatrix && typeof within === 'string') {
    faults.push(['within', `must be a plain number for ${objective}, in the unit of the matrix's cells`]);
  }
  for (const key of OBJECTIVE_SETTINGS) {
    const owners: string[] = OWNERS[key];
    if (problem[key] === undefined || owners.includes(objective)) continue;
    faults.push([key, `goes with the objective ${owners.join(' or ')}`]);
  }
  return faults;
}
