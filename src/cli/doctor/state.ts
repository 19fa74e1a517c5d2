import { checkRoomFor } from '../../core/memory/watch.js';
import { runToEnd } from '../../core/search/steps.js';
import { rehearseOwner } from '../../service/rehearsal.js';
import { chooseFormat } from '../../service/state-format.js';
import { START_OVER } from '../../service/runtime/errors.js';
import type { Log, PartitionOffsets, TopicDescription } from '../../service/topics/log.js';
import { rangesOf, readRanges } from '../../service/topics/read-ranges.js';
import { describeGap, lostInputError, resumeAt } from '../../service/screen/resume.js';
import { ChangelogState } from '../../service/follower/changelog-state.js';
import { checkNothingDeleted, checkPartition, signOfFormerRun } from '../../service/follower/manifest.js';
import type { TopicReport, Topics } from '../../service/topics/topics.js';
import { counted } from '../summary.js';
import { changeFindings } from './changes.js';
import { fault, type Finding, ok, warning } from './finding.js';
import type { Setup } from './setup.js';

/** The topics as `run` would find them once it had created the missing ones, and a log in which those are empty. */
function afterCreation(log: Log, { found, missing }: TopicReport): { topics: Topics; log: Log } {
  const created = missing.map(({ role, name, partitions, config }) => {
    const topic: TopicDescription = { name, id: 'new', partitions, replicationFactor: 1, config };
    return [role, topic] as const;
  });
  const isMissing = (topic: string): boolean => missing.some(({ name }) => name === topic);
  return {
    topics: { ...found, ...Object.fromEntries(created) } as Topics,
    log: { ...log, offsets: (topic) => (isMissing(topic) ? Promise.resolve([]) : log.offsets(topic)) },
  };
}

/** Tries what a member tries before it is ready. */
export async function transactionFindings(setup: Setup, report: TopicReport): Promise<Finding[]> {
  const { settings, problem } = setup;
  const { topics, log } = afterCreation(setup.log, report);
  const ids = await rehearseOwner(log, settings, topics, chooseFormat(settings.input, problem, settings.topics));
  const range = ids.length === 1 ? ids[0]! : `${ids[0]} to ${ids.at(-1)}`;
  return [ok(`${counted(ids.length, 'transactional id')} can be used: ${range}`)];
}

async function readState(log: Log, topic: string): Promise<ChangelogState> {
  const state = new ChangelogState();
  for await (const batch of readRanges(log, await rangesOf(log, topic))) {
    runToEnd(state.applyBatch(batch));
    checkRoomFor('the saved state');
  }
  return state;
}

function holeFindings(topics: Topics, state: ChangelogState, kept: readonly PartitionOffsets[]): Finding[] {
  const { candidates, changelog } = topics;
  const damaged = [...state.written].filter((partition) => !state.snapshot(partition));
  const overtaken = kept.filter(({ partition, start }) => start > (state.progress.get(partition)?.offset ?? Infinity));
  return [
    ...damaged.map((partition) => `records are missing from partition ${partition} of ${changelog.name}`),
    ...overtaken.map(
      ({ partition }) =>
        `candidates in partition ${partition} of ${candidates.name} were deleted before they were solved`,
    ),
  ].map((cause) => fault(`${cause}. ${START_OVER}`));
}

async function inputFindings({ log, settings }: Setup, state: ChangelogState): Promise<Finding[]> {
  const { topic } = settings.input;
  const committed = await log.committed(settings.applicationId, topic);
  const findings = [...state.gaps].map(([partition, gap]) => warning(describeGap(topic, partition, gap)));
  let lag = 0;
  for (const offsets of await log.offsets(topic)) {
    const { partition, end } = offsets;
    const { offset, gap } = resumeAt(offsets, committed.find((at) => at.partition === partition)?.offset, state);
    lag += Math.max(0, end - offset);
    if (!gap) continue;
    const stops = settings.service.onLostInput === 'stop';
    findings.push(
      stops ? fault(lostInputError(topic, partition, gap).message) : warning(describeGap(topic, partition, gap)),
    );
  }
  const members = await log.members(settings.applicationId);
  return [...findings, ok(`${counted(members.length, 'live member')}, ${counted(lag, 'input offset')} still to read`)];
}

/** Makes the checks that a starting member makes, without writing anything. */
export async function stateFindings(setup: Setup, report: TopicReport): Promise<Finding[]> {
  const { settings, problem } = setup;
  const { topics, log } = afterCreation(setup.log, report);
  const sign = await signOfFormerRun(log, settings.applicationId, topics);
  // Before the state, since running members go on deleting what they have solved.
  const kept = await log.offsets(topics.candidates.name);
  const state = await readState(log, topics.changelog.name);
  for (const partition of state.manifests.keys()) checkPartition(state, partition, { settings, problem, topics });
  checkNothingDeleted(state, topics.changelog, sign);

  const findings = holeFindings(topics, state, kept);
  state.free();
  const groups = [...state.groups.values()];
  if (findings.length === 0) {
    const elements = groups.reduce((sum, group) => sum + group.elements.size, 0);
    const saved = `${counted(groups.length, 'group')} with ${counted(elements, 'stored element')}`;
    findings.push(ok(state.written.size === 0 ? 'nothing is saved yet' : saved));
  }
  const limited = groups.filter(({ header }) => header?.limited).length;
  if (limited > 0) {
    const advice = 'check that the target can be reached, or raise problem.maxStoredElements or problem.maxGuesses';
    findings.push(warning(`${counted(limited, 'group')} hit a limit, which voids the guarantee: ${advice}`));
  }
  findings.push(...(await changeFindings(setup, report, state)));
  return [...findings, ...(await inputFindings({ ...setup, log }, state))];
}
