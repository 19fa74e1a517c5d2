import { describeValue } from '../../core/errors.js';

const CONFLICT = 'came again with other content';

export const INCOMPLETE_NOTE =
  'Records that still count have been deleted from the input topic, so a review could not offer them, and a better ' +
  'answer may have been missed.';

export const UNCOUNTABLE_NOTE =
  'There is no bound, since retention, or compaction outside input.mode: table, may have deleted records that still count.';

export const STALE_NOTE =
  'There is no bound until the proof has caught up, since the last one is too loose to be of use.';

export const OVERFLOW_NOTE = 'There is no bound, since the prices overflow.';

export const FREED_NOTE =
  'This group has no element that could be chosen, so it is freed. This is its last solution, unless another record or goal brings it back.';

export function conflictNote(id: string): string {
  return (
    `The stored id ${describeValue(id)} ${CONFLICT}, which was skipped, so weights and values may be out of date. ` +
    'If records change, set input.mode: table.'
  );
}

export const isConflictNote = (note: string): boolean => note.startsWith('The stored id ') && note.includes(CONFLICT);

export function splitNote(id: string, partitions: readonly number[], role = 'input'): string {
  return (
    `The id ${describeValue(id)} has records in partitions ${partitions.join(' and ')} of the ${role}, so their order is ` +
    'lost, and the latest timestamp is taken to count. A deleted row comes back once its tombstone is compacted away. ' +
    "Give every producer Java's partitioner, which in kcat is -X partitioner=murmur2_random."
  );
}
