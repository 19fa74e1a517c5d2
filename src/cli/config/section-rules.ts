import { nearestName } from '../../records/files/names.js';
import type { DemandOptions } from '../../records/demand/options.js';
import { type InputOptions, inputOptionsSchema } from '../../records/messages/options.js';
import { topicNames, type TopicSettings } from '../../service/options.js';
import { DEMAND_FIELDS, demandFaults } from './demand-rules.js';
import { isModulePath } from './objective-names.js';
import type { ObjectiveSettings } from './objective-options.js';
import type { Fault } from './objective-rules.js';

interface Sections extends TopicSettings {
  readonly input: InputOptions;
  readonly demand?: DemandOptions;
  readonly problem: ObjectiveSettings;
}

function inputFieldFaults({ input, problem }: Sections): Fault[] {
  // A module names its own payload, which is known only once it is loaded.
  if (isModulePath(problem.objective)) return [];
  const known = Object.keys(inputOptionsSchema.shape.fields.unwrap().shape);
  return Object.keys(input.fields)
    .filter((key) => !known.includes(key))
    .map((key) => [`input.fields.${key}`, `is not a setting; did you mean input.fields.${nearestName(key, known)}?`]);
}

function demandTopicFaults(sections: Sections, demand: DemandOptions): Fault[] {
  const { objective, minSimilarity } = sections.problem;
  const place = minSimilarity === undefined ? 'point' : 'vector';
  const read = DEMAND_FIELDS.get(objective)?.map((key) => (key === 'point' ? place : key));
  if (!read) return [['demand', `goes with the objective ${[...DEMAND_FIELDS.keys()].join(' or ')}, not ${objective}`]];
  const unread = Object.keys(demand.fields).filter((key) => key !== 'id' && !read.includes(key));
  const sharers = Object.entries(topicNames(sections)).filter(
    ([role, name]) => role !== 'demand' && name === demand.topic,
  );
  return [
    ...unread.map((key): Fault => [
      `demand.fields.${key}`,
      `is not read by ${objective}, which takes ${read.join(', ')}`,
    ]),
    ...sharers.map(([role]): Fault => ['demand.topic', `must be a topic of its own, and this is the ${role} topic`]),
  ];
}

/** What is wrong between the sections of a configuration, by each key's dotted path. */
export function sectionFaults(sections: Sections): Fault[] {
  const { problem, demand } = sections;
  return [
    ...inputFieldFaults(sections),
    ...(demand ? demandTopicFaults(sections, demand) : []),
    ...demandFaults(problem, demand !== undefined).map(([key, fault]): Fault => [`problem.${key}`, fault]),
  ];
}
