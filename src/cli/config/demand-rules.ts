// What is wrong between a problem and where its demand comes from, which is either files or a topic.
import type { ObjectiveSettings } from './objective-options.js';
import type { Fault } from './objective-rules.js';

/** The objectives whose demand may be a topic, and the keys of `demand.fields` that each reads. */
export const DEMAND_FIELDS = new Map([
  ['coverage', ['value', 'need']],
  ['radius', ['point', 'value', 'need']],
  ['facility-location', ['vector', 'value']],
]);

export const DEMAND_FILES = ['references', 'needs', 'itemValues'] as const;

/** As `references`, this names no file: the elements are the demand. */
export const SELF = 'self';

export function representsItself({ objective, references = SELF }: ObjectiveSettings, hasTopic: boolean): boolean {
  return !hasTopic && references === SELF && (objective === 'radius' || objective === 'facility-location');
}

/** True if the demand has records of its own, in a topic or in a file. */
export function namesDemand(problem: ObjectiveSettings, hasTopic: boolean): boolean {
  const hasFile = DEMAND_FILES.some((key) => (problem[key] ?? SELF) !== SELF);
  return DEMAND_FIELDS.has(problem.objective) && (hasTopic || hasFile);
}

/** The faults of `problem`'s keys. */
export function demandFaults(problem: ObjectiveSettings, hasTopic: boolean): Fault[] {
  const { references, needs, sampleSize, similarity, bandwidth } = problem;
  if (representsItself(problem, hasTopic)) {
    return needs === undefined ? [] : [['needs', 'goes by the ids in a file of references, so name that file too']];
  }
  const faults: Fault[] = [];
  if (problem.targetPer !== undefined && !namesDemand(problem, hasTopic)) {
    const files = 'a file of needs or item values for coverage, or the references of radius or facility-location';
    faults.push(['targetPer', `reads a field of the demand, so it needs ${files}; atLeast reads one of the elements`]);
  }
  if (sampleSize !== undefined && (hasTopic || references !== undefined))
    faults.push(['sampleSize', 'goes with elements that represent themselves, and here other points are given']);
  if (!hasTopic) return faults;
  for (const key of DEMAND_FILES.filter((one) => problem[one] !== undefined)) {
    const send = problem[key] === SELF ? 'leave this out' : 'send the file there with "streamcover produce --demand"';
    const advice = `${send}, or leave out the section demand`;
    faults.push([key, `must not be set with demand.topic, which holds the whole demand; ${advice}`]);
  }
  if (similarity === 'rbf' && bandwidth === undefined)
    faults.push(['bandwidth', 'is missing; its default would depend on the points, which demand.topic may change']);
  return faults;
}
