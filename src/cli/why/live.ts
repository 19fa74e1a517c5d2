import { Account } from '../../core/account.js';
import { DEFAULT_GROUP } from '../../records/fields/mapping.js';
import { latestGoal } from '../../service/follower/manifest.js';
import { topicNames } from '../../service/options.js';
import { inputReading, readUnder } from '../../service/rules/reading.js';
import { latestSolutions } from '../../service/topics/solutions-reader.js';
import { loadProblemOf } from '../config/problem.js';
import type { Service } from '../solution/connect.js';
import { LiveState } from '../solution/live.js';
import { warnIfStale } from '../solution/warnings.js';
import { printable } from '../summary.js';
import { findInTopic, type Sighting } from './in-topic.js';
import { barredBy, judge, type Verdict } from './verdict.js';

/** What the running service makes of an id, in each group that has it. */
export async function liveVerdicts(service: Service, id: string, wanted?: string): Promise<Verdict[]> {
  const { config, log, logger } = service;
  const isGrouped = config.input.groupBy !== undefined;
  const isWanted = ({ group }: { group?: string }): boolean => group === undefined || (wanted ?? group) === group;
  const own = await loadProblemOf(config);
  const solutions = (await latestSolutions(log, topicNames(config).solutions, logger)).filter(isWanted);
  await warnIfStale(service);
  const live = await LiveState.read(service, own, wanted);
  const current = live.problemOf(solutions[0]?.group ?? DEFAULT_GROUP);
  const barred = barredBy(current, id);
  if (barred) return [barred];

  const answers = new Map((await live.answersFor(solutions)).map((answer) => [answer.solution.group, answer]));
  const stored = [...answers].flatMap(([group, answer]): Sighting[] => {
    const element = answer.stored.find((one) => one.id === id);
    return element ? [{ group, element }] : [];
  });
  // Outside a table, other groups may have the same id.
  const isAll = stored.length > 0 && (!isGrouped || wanted !== undefined || config.input.mode === 'table');
  const input = readUnder(inputReading(latestGoal(live.state)?.settings ?? {}, own.objective), config.input);
  const reading = { objective: own.objective, input, origin: live.state.origin };
  const others = isAll ? [] : await findInTopic(service, reading, id);
  const isNew = ({ group }: Sighting): boolean => stored.every((one) => one.group !== (group ?? one.group));
  const sightings = [...stored, ...others.filter(isWanted).filter(isNew)].sort((a, b) =>
    a.group! < b.group! ? -1 : 1,
  );
  if (sightings.length === 0) {
    const where = wanted === undefined ? '' : ` in the group ${printable(wanted)}`;
    return [{ state: 'absent', reason: `the topic ${config.input.topic} holds no record of it${where}` }];
  }
  return sightings.map((sighting) => {
    const group = isGrouped ? sighting.group : undefined;
    if (!('element' in sighting)) return { ...sighting, group };
    const problem = live.problemOf(sighting.group!);
    const answer = answers.get(sighting.group!) ?? {
      problem,
      account: new Account(problem.objective, [], [], problem),
    };
    return { group, ...judge(sighting.element, answer) };
  });
}
