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

/** The faults of `problem`'s keys. */
export function demandFaults(problem: ObjectiveSettings, hasTopic: boolean): Fault[] {
  const { objective, references, similarity, bandwidth } = problem;
  if (!hasTopic) {
    const verb = new Map(Object.entries({ radius: 'reach', 'facility-location': 'represent' })).get(objective);
    if (!verb || references !== undefined) return [];
    return [['references', `is missing; ${objective} needs a file of the points to ${verb}`]];
  }
  const faults = DEMAND_FILES.filter((key) => problem[key] !== undefined).map((key): Fault => {
    const advice = 'send the file there with "streamcover produce --demand", or leave out the section demand';
    return [key, `must not be set with demand.topic, which holds the whole demand; ${advice}`];
  });
  if (similarity === 'rbf' && bandwidth === undefined)
    faults.push(['bandwidth', 'is missing; its default would depend on the points, which demand.topic may change']);
  return faults;
}
