import type { ChangelogState } from '../follower/changelog-state.js';
import type { Source } from '../formats/changelog.js';
import type { InputRules } from '../input-rules.js';
import type { Context } from '../runtime/context.js';
import type { TopicDescription } from '../topics/log.js';

export interface ReviewRange {
  /** The first offset whose record may count. */
  readonly start: number;
  /** No older record counts. */
  readonly since: number;
  /** False if records that still count have been deleted before it. */
  readonly isComplete: boolean;
  /** False also if compaction may have taken such records from anywhere, which no bound can allow for. */
  readonly isCountable: boolean;
  readonly inputPartitions: number;
}

/** How long the topic is sure to keep a record. Infinity for ever, and 0 if its size decides. */
export function retentionMs({ config }: TopicDescription): number {
  if (!(config['cleanup.policy'] ?? 'delete').includes('delete')) return Infinity;
  if (Number(config['retention.bytes'] ?? -1) >= 0) return 0;
  const ms = Number(config['retention.ms'] ?? -1);
  return ms < 0 ? Infinity : ms;
}

/** True if the record has expired, or a truncate has removed it. */
export function isGone({ clock, rules }: Context, state: ChangelogState, source: Source): boolean {
  return rules.endOf(source, state.truncations, clock.wallTime()) !== undefined;
}

export async function rangeToReview(context: Context, state: ChangelogState, partition: number): Promise<ReviewRange> {
  const { clock, log, rules, topics } = context;
  const since = Math.max(0, clock.wallTime() - rules.windowMs);
  const windowStart =
    rules.windowMs < Infinity ? (await log.offsetsAt(topics.input.name, since))[partition]!.offset : 0;
  const offsets = await log.offsets(topics.input.name);
  const logStart = offsets[partition]!.start;
  const origin = state.origin?.offsets[partition] ?? 0;
  // What went before an expired record, or by a retention that outlasts the window, had expired too.
  const wasExpired =
    rules.windowMs < Infinity && (windowStart > logStart || retentionMs(topics.input) >= rules.windowMs);
  const isComplete = logStart <= origin || wasExpired;
  return {
    start: Math.max(logStart, origin, windowStart),
    since,
    isComplete,
    isCountable: isComplete && (rules.isTable || !topics.input.config['cleanup.policy']?.includes('compact')),
    inputPartitions: offsets.length,
  };
}

/** Why the input topic may lose records that a review needs, if it may. */
export function retentionWarning(
  { isChanging, isTable, windowMs }: InputRules,
  input: TopicDescription,
): string | undefined {
  const keptMs = retentionMs(input);
  if (!isChanging || keptMs >= windowMs) return undefined;
  const cause = keptMs === 0 ? `retention.bytes=${input.config['retention.bytes']}` : `retention.ms=${keptMs}`;
  const counts = windowMs < Infinity ? `input.window is ${windowMs} ms` : 'a row counts until it is deleted';
  const advice = isTable
    ? 'Set cleanup.policy=compact on it, or if it is to take truncates, which have no key, retention.ms=-1 and retention.bytes=-1'
    : 'Raise its retention, or shorten input.window';
  return (
    `the input topic ${input.name} deletes records by ${cause}, though ${counts}. Once records that still count are ` +
    `gone, a review cannot bring them back, and solutions stay unsettled. ${advice}`
  );
}
