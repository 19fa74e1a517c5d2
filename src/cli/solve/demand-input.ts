import { withDemand } from '../../core/demand-table.js';
import type { DemandEntry } from '../../core/demand.js';
import { RecordError, UsageError } from '../../core/errors.js';
import type { Objective } from '../../core/objective.js';
import type { Problem } from '../../core/problem.js';
import { readDemand } from '../../core/rules/demand-fields.js';
import type { SplitObjective } from '../../objectives/by-group.js';
import {
  ALL_GROUPS,
  asDemandError,
  DemandDecoder,
  demandEntryOf,
  sharedDemandNote,
} from '../../records/demand/decoder.js';
import { demandTable } from '../../records/demand/options.js';
import { DEFAULT_GROUP } from '../../records/fields/mapping.js';
import type { SideOptions } from '../../records/files/side-tables.js';
import { undatedError } from '../../service/input-rules.js';
import { loadEmptyDemand } from '../config/demand.js';
import type { Config } from '../config/index.js';
import type { ProblemSettings } from '../config/problem-options.js';
import { problemWith } from '../config/problem.js';
import type { Input } from '../input.js';
import type { Progress } from '../progress.js';
import { amount, counted } from '../summary.js';
import { Groups } from './groups.js';
import { type TopicReading, withTopicInput } from './topic-input.js';

const READING: TopicReading = { Decoder: DemandDecoder, undatedError: (time) => asDemandError(undatedError(time)) };

const lengthOf = (entry: DemandEntry | undefined): number | undefined => (entry?.point ?? entry?.vector)?.length;

/** The current entries of each group, and those that all groups share. */
async function readEntries(topic: Input, empty: Objective, { demand, service, problem }: Config) {
  const shared: DemandEntry[] = [];
  const groups = new Groups(service.maxGroups, (): DemandEntry[] => []);
  let count = 0;
  let last: DemandEntry | undefined;
  await topic.pass(({ group, element }) => {
    const entry = readDemand({ objective: empty, targetPer: problem.targetPer }, demandEntryOf(element));
    const isShared = group === ALL_GROUPS;
    const length = lengthOf(isShared ? last : (groups.get(group)?.[0] ?? shared[0]));
    if (length !== undefined && lengthOf(entry) !== length)
      throw new RecordError('invalid-payload', `it has ${lengthOf(entry)} numbers, and earlier records have ${length}`);
    (isShared ? shared : groups.of(group)).push((last = entry));
    if (++count > demand!.maxRecords)
      throw new UsageError(`the topic ${demand!.topic} has more than ${amount(count - 1)} records (demand.maxRecords)`);
  });
  return { shared, groups, count };
}

/** The objective with the demand that the topic has now, split as the service splits it. */
export function readDemandTopic(config: Config, empty: Objective, progress: Progress): Promise<Objective> {
  const table = { ...demandTable(config)!, rules: { targetPer: config.problem.targetPer } };
  const read = async (topic: Input): Promise<Objective> => {
    const { shared, groups, count } = await readEntries(topic, empty, config);
    progress.say(`read a demand of ${counted(count, empty.demand!.noun)} in the topic ${table.topic}`);
    topic.skips.report(progress);
    if (topic.skips.count > 0)
      progress.note(
        `the demand leaves out ${counted(topic.skips.count, 'invalid record')} of the topic ${table.topic}`,
      );
    if (table.groupBy === undefined) return withDemand(empty, groups.get(DEFAULT_GROUP)!);
    if (shared.length > 0) progress.note(sharedDemandNote(table));
    if (groups.size === 0) return withDemand(empty, shared);
    const split = new Map([...groups].map(([group, own]) => [group, withDemand(empty, [...shared, ...own])]));
    const whole: SplitObjective = { ...withDemand(empty, shared), groups: split };
    return whole;
  };
  return withTopicInput({ ...config, input: table }, empty, progress, read, READING);
}

/** The problem that `solve`'s flags and the demand's topic make. */
export async function loadProblemNow(
  given: Config,
  settings: ProblemSettings,
  { groupBy, where }: SideOptions,
  progress: Progress,
): Promise<Problem> {
  const problem = { ...given.problem, targetPer: settings.targetPer };
  const config = {
    ...given,
    problem,
    input: { ...given.input, groupBy },
    demand: { ...given.demand!, where },
  } as Config;
  return problemWith(await readDemandTopic(config, await loadEmptyDemand(settings, config), progress), settings);
}
