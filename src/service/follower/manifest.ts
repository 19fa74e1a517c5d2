import { UsageError } from '../../core/errors.js';
import { type Fingerprint, fingerprintDifferences, fingerprintOf } from '../../core/state/fingerprint.js';
import { corrected, CORRECTED_INPUT, correctionOf } from '../corrections.js';
import {
  compareFiles,
  filesOf,
  fileSettingsIn,
  type SavedFiles,
  withoutFileSettings,
} from '../demand/file-settings.js';
import type { Context } from '../runtime/context.js';
import { START_OVER, StateLostError } from '../runtime/errors.js';
import { checkDemandPartitions, demandFingerprint } from '../demand/topic.js';
import { decimalsSetting } from '../input-rules.js';
import { goalOf, splitSettings, whereFingerprint } from '../goal.js';
import { durationMs } from '../../records/messages/times.js';
import type { Goal, Manifest } from '../formats/changelog.js';
import type { Log, TopicDescription } from '../topics/log.js';
import type { Topics } from '../topics/topics.js';
import type { ChangelogState } from './changelog-state.js';

export type Identity = Pick<Context, 'settings' | 'problem' | 'topics'>;

/** What this member's state depends on. */
export function manifestOf(identity: Identity): Manifest {
  const { settings, problem, topics } = identity;
  const { applicationId, input } = settings;
  const fields = ['id', 'weight', problem.objective.field].map(
    (part) => [`input.fields.${part}`, input.fields[part] ?? part] as const,
  );
  return {
    fingerprint: {
      ...fingerprintOf(problem),
      ...Object.fromEntries(fields),
      ...(input.groupBy !== undefined && { 'input.groupBy': input.groupBy }),
      ...(input.idFromKey && { 'input.idFromKey': 'true' }),
      ...(input.mode === 'table' && { 'input.mode': input.mode }),
      ...(input.window !== undefined && { 'input.window': `${durationMs(input.window)}ms` }),
      ...(input.keyFormat !== undefined && { 'input.keyFormat': input.keyFormat }),
      ...(input.decimals !== undefined && { 'input.decimals': decimalsSetting(input.decimals) }),
      ...(correctionOf(identity) && { [CORRECTED_INPUT]: 'true' }),
      ...demandFingerprint(settings),
      ...whereFingerprint(settings),
      'input.topic': topics.input.name,
      'topics.candidates': topics.candidates.name,
      applicationId,
    },
    partitions: topics.candidates.partitions,
    inputTopicId: topics.input.id ?? null,
    candidatesTopicId: topics.candidates.id ?? null,
    rows: filesOf(problem)?.rows,
    axes: filesOf(problem)?.axes,
    demandTopicId: topics.demand?.id,
  };
}

/** True if the state was saved by a release that misread these settings, so that its solver must migrate it. */
export function isMisread(manifest: Manifest, identity: Identity): boolean {
  return migrated(manifest, identity) !== manifest.fingerprint;
}

function migrated({ fingerprint, rows }: Manifest, identity: Identity): Fingerprint {
  // That release wrote no digest of rows, so with one, other references are another file.
  return corrected(fingerprint, manifestOf(identity).fingerprint, { trustsReferences: rows !== undefined });
}

/** The files that count under a goal: its own, or else those that the state began with. */
export function savedFiles(manifest: Manifest, { settings }: Goal, identity: Identity): SavedFiles {
  const { files: digest, rows } = settings;
  return digest === undefined
    ? { settings: fileSettingsIn(migrated(manifest, identity)), rows: manifest.rows, digest }
    : { settings: fileSettingsIn(settings), rows, digest };
}

/** What differs from a partition's state, by whether a higher revision could change it. */
function differencesFrom(manifest: Manifest, goal: Goal, identity: Identity): { fixed: string[]; revisable: string[] } {
  const { problem } = identity;
  const { fingerprint } = manifestOf(identity);
  const own = goalOf(problem, identity.settings);
  const fixedPart = (whole: Fingerprint): Fingerprint =>
    splitSettings(filesOf(problem) ? withoutFileSettings(whole) : whole).fixed;
  const fixed = fingerprintDifferences(fixedPart(migrated(manifest, identity)), fixedPart(fingerprint));
  const revisable =
    goal.revision === own.revision ? fingerprintDifferences(withoutFileSettings(goal.settings), own.settings) : [];
  if (!filesOf(problem)) return { fixed, revisable };
  if (manifest.axes !== undefined && manifest.axes !== filesOf(problem)!.axes)
    fixed.push('the references have other axes, or have them in another order');
  const files = savedFiles(manifest, goal, identity);
  const canFollow = own.revision > goal.revision || (own.revision < goal.revision && files.digest !== undefined);
  if (!canFollow && compareFiles(files, problem) === 'other')
    revisable.push(...fingerprintDifferences(files.settings, fileSettingsIn(fingerprint)));
  return { fixed, revisable };
}

export function checkSameTopic(role: string, topic: TopicDescription, formerId: string | null | undefined): void {
  if (!formerId || !topic.id || formerId === topic.id) return;
  const cause = `the ${role} topic ${topic.name} was deleted and created again`;
  throw new StateLostError(`${cause}, so the saved state does not describe it. ${START_OVER}`);
}

export function checkInputPartitions({ origin }: ChangelogState, count: number, { settings }: Identity): void {
  if (settings.input.mode !== 'table' || !origin || count <= origin.offsets.length) return;
  throw new StateLostError(
    `the input topic ${settings.input.topic} had ${origin.offsets.length} partitions and now has ${count}, so a key's ` +
      `records are no longer in one order, and a table could go back to an old version. Copy the table to a new topic. ${START_OVER}`,
  );
}

export const foundingGoal = ({ fingerprint }: Manifest): Goal => ({
  revision: 0,
  settings: splitSettings(fingerprint).goal,
});

/** A partition's goal: that of its last revision, or else the one that it was founded with. */
export const savedGoal = (state: ChangelogState, partition: number): Goal =>
  state.goals.get(partition) ?? foundingGoal(state.manifests.get(partition)!);

/** That of the highest revision, by which all the input is read. Undefined before there is a state. */
export const latestGoal = (state: ChangelogState): Goal | undefined =>
  [...state.manifests.keys()].map((one) => savedGoal(state, one)).sort((a, b) => b.revision - a.revision)[0];

/** Throws unless this member can go on from a partition that has a manifest. */
export function checkPartition(state: ChangelogState, partition: number, identity: Identity): void {
  const { input, demand, candidates, changelog } = identity.topics;
  const saved = state.manifests.get(partition)!;
  const goal = savedGoal(state, partition);
  const { fixed, revisable } = differencesFrom(saved, goal, identity);
  if (fixed.length + revisable.length > 0) {
    const inPlace = fixed.length > 0 ? '' : `To change that in place, set problem.revision to ${goal.revision + 1}. `;
    throw new UsageError(
      `the state in ${changelog.name} is for another problem: ${[...fixed, ...revisable].join('; ')}. ` +
        `To go on with it, put the former settings back. ${inPlace}${START_OVER}`,
    );
  }
  if (saved.partitions !== candidates.partitions) {
    throw new UsageError(
      `the topics ${candidates.name} and ${changelog.name} have ${candidates.partitions} partitions, but the state ` +
        `was saved with ${saved.partitions}, and groups cannot move between partitions. ${START_OVER}`,
    );
  }
  checkSameTopic('input', input, saved.inputTopicId);
  checkInputPartitions(state, input.partitions, identity);
  checkSameTopic('candidates', candidates, saved.candidatesTopicId);
  if (!demand) return;
  checkSameTopic('demand', demand, saved.demandTopicId);
  const read = state.demands.get(partition)?.progress?.offsets.length;
  checkDemandPartitions(demand.name, read ?? demand.partitions, demand.partitions);
}

/**
 * A phrase that shows that this application has run before, if any does. No screen starts until every partition
 * has its manifest, so whoever finds such a sign and then reads the changelog must find them all.
 */
export async function signOfFormerRun(log: Log, applicationId: string, topics: Topics): Promise<string | undefined> {
  const [committed, ...offsets] = await Promise.all([
    log.committed(applicationId, topics.input.name),
    log.offsets(topics.candidates.name),
    log.offsets(topics.solutions.name),
  ]);
  const used = [topics.candidates, topics.solutions].find((_, at) => offsets[at]!.some(({ end }) => end > 0));
  if (used) return `${used.name} has been written to`;
  return committed.length > 0 ? `the consumer group ${applicationId} has read from ${topics.input.name}` : undefined;
}

/** For a state that is read to the changelog's end. */
export function checkNothingDeleted(
  state: ChangelogState,
  changelog: TopicDescription,
  sign: string | undefined,
): void {
  for (let partition = 0; partition < changelog.partitions; partition++) {
    if (state.manifests.has(partition)) continue;
    const place = `partition ${partition} of the changelog topic ${changelog.name}`;
    if (state.written.has(partition)) {
      const cause = 'The topic was truncated, or deleted and created again, and the saved state is lost';
      throw new StateLostError(`${place} lacks its first record. ${cause}. ${START_OVER}`);
    }
    if (sign) {
      const cause = 'Either the changelog was deleted and the saved state is lost, or that name is in other use';
      throw new StateLostError(`${place} is empty, though ${sign}. ${cause}. ${START_OVER}`);
    }
  }
}
