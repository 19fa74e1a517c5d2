import { asDemandError } from '../../records/demand/decoder.js';
import type { Decoded, MessageDecoder } from '../../records/messages/message-decoder.js';
import type { Source } from '../formats/changelog.js';
import type { DeadLetter } from '../formats/dead-letter.js';
import type { DemandRow } from '../formats/demand.js';
import { type InputRules, undatedError } from '../input-rules.js';
import type { Batch } from '../topics/log.js';

export interface DemandChange {
  readonly decoded: Exclude<Decoded, { kind: 'needs-schema' }>;
  readonly source: Source;
  /** Set only where the message is known to be bad. */
  readonly letter?: DeadLetter;
}

/** Every current element of a group that this level of its sample keeps. */
export interface Refill {
  readonly group: string;
  readonly level: number;
  /** False if a lower level might fit too. */
  readonly isFull: boolean;
  readonly rows: readonly DemandRow[];
}

export interface DemandNews {
  readonly changes: readonly DemandChange[];
  /** By partition, the next offset after these changes. */
  readonly offsets: readonly number[];
  /** Now and then: all that was written before this time is in this news, or in earlier news. */
  readonly asOf?: number;
  /** True while a large backlog is still to be read. */
  readonly isBehind: boolean;
  /** True while a tombstone may have been compacted away unread. */
  readonly isInDoubt: boolean;
  /** True for the rows whose tombstones were. */
  readonly isMissing?: (source: Source) => boolean;
  readonly refills?: readonly Refill[];
  /** True once messages were deleted before they were read. */
  readonly hasGap: boolean;
}

/** For the message that the batch's cursor rests on, which the decoder has just read. */
export function changeOf(
  given: DemandChange['decoded'],
  batch: Batch,
  rules: InputRules,
  decoder: MessageDecoder,
): DemandChange {
  const { topic, partition, records } = batch;
  const isUndated = given.kind === 'element' && !rules.canDate(records.timestamp);
  const decoded = isUndated
    ? { kind: 'error' as const, error: asDemandError(undatedError(records.timestamp)), id: given.element.id }
    : given;
  const source = rules.sourceOf(batch, decoder);
  if (decoded.kind !== 'error') return { decoded, source };
  const letter = {
    message: records.record(),
    source: { topic, partition, offset: records.offset },
    error: decoded.error,
  };
  return { decoded, source, letter };
}
