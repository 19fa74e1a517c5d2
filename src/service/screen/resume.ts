import { START_OVER, StateLostError } from '../runtime/errors.js';
import type { Gap } from '../formats/changelog.js';
import type { PartitionOffsets } from '../topics/log.js';
import type { ChangelogState } from '../follower/changelog-state.js';

export interface Resumption {
  readonly offset: number;
  /** Set if records are gone that the screen may not have read. */
  readonly gap?: Gap;
}

/** Where to go on in an input partition. `known` is the group's offset, or the screen's own position. */
export function resumeAt(offsets: PartitionOffsets, known: number | undefined, state: ChangelogState): Resumption {
  const { partition, start, highWatermark } = offsets;
  const checkpoint = state.checkpoints.get(partition)?.offset;
  const offset = known ?? checkpoint ?? state.origin?.offsets[partition] ?? start;
  if (offset > highWatermark) return { offset: start, gap: { from: offset, to: start } };
  if (offset >= start) return { offset };
  // The group's offset may have been wound back by hand, over records that were read before they were deleted.
  const read = Math.max(offset, checkpoint ?? 0, state.gaps.get(partition)?.to ?? 0);
  return read >= start ? { offset: start } : { offset: start, gap: { from: read, to: start } };
}

export function describeGap(topic: string, partition: number, { from, to }: Gap, role = 'input'): string {
  const place = `partition ${partition} of the ${role} topic ${topic}`;
  return from < to
    ? `offsets ${from} to ${to - 1} in ${place} were deleted, by retention or by hand, before they were read`
    : `${place} was read up to offset ${from} but now ends before that, so it was truncated or created again`;
}

export function lostInputError(topic: string, partition: number, gap: Gap, role = 'input'): StateLostError {
  const goOn = 'To go on without the lost records, set service.onLostInput to "continue"';
  return new StateLostError(`${describeGap(topic, partition, gap, role)}. ${goOn}. ${START_OVER}`);
}
