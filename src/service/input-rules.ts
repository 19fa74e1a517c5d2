import { RecordError } from '../core/errors.js';
import type { Decoded } from '../records/messages/message-decoder.js';
import type { InputOptions } from '../records/messages/options.js';
import { durationMs, startTime } from '../records/messages/times.js';
import type { Source } from './formats/changelog.js';
import type { Batch, Log } from './topics/log.js';
import type { Truncations } from './truncations.js';
import type { Decoder } from './rules/reading.js';

/** The end of the year 9999. A later timestamp is in microseconds or nanoseconds. */
const LAST_TIMESTAMP = 253_402_300_799_999;
/** Before May 1970, a timestamp is in seconds. */
const FIRST_TIMESTAMP = 1e10;
const NO_TIMESTAMP = -1;

/** The id that a message concerns, if it is known and the message was not turned down. */
export const idIn = (decoded: Decoded): string | undefined =>
  decoded.kind === 'element' ? decoded.element.id : 'id' in decoded ? decoded.id : undefined;

/** The same text, whatever order a map's columns were written in. */
export const decimalsSetting = (decimals: number | string | object): string =>
  typeof decimals === 'object' ? JSON.stringify(decimals, Object.keys(decimals).sort()) : String(decimals);

/** Which of the input's records count, and which of two with one id does. */
export class InputRules {
  readonly isTable: boolean;
  readonly windowMs: number;
  /** True if a record can stop counting, so that a stored element must be remembered with its message. */
  readonly isChanging: boolean;

  constructor(private readonly input: InputOptions) {
    this.isTable = input.mode === 'table';
    this.windowMs = input.window === undefined ? Infinity : durationMs(input.window);
    this.isChanging = this.isTable || input.window !== undefined;
  }

  isExpired(timestamp: number, now: number): boolean {
    return timestamp + this.windowMs <= now;
  }

  /** Why a record counts no more, though no later one has its id. Undefined if it does count. */
  endOf(source: Source, truncations: Truncations, now: number): 'expired' | 'deleted' | undefined {
    if (this.isExpired(source.timestamp, now)) return 'expired';
    return truncations.removed(source) ? 'deleted' : undefined;
  }

  /** False if the window cannot tell how old such a message is. */
  canDate(timestamp: number): boolean {
    return this.windowMs === Infinity || (timestamp >= FIRST_TIMESTAMP && timestamp <= LAST_TIMESTAMP);
  }

  /**
   * The message that the cursor rests on. One that cannot be dated counts as expired. Only a truncate needs positions,
   * for which the decoder that has just read the message reads it again.
   */
  sourceOf({ partition, records }: Batch, decoder?: Decoder): Source {
    let timestamp = this.canDate(records.timestamp) ? Math.max(records.timestamp, NO_TIMESTAMP) : NO_TIMESTAMP;
    // Without a window a timestamp only orders partitions, so a finer unit is no reason to lose the row.
    while (timestamp > LAST_TIMESTAMP) timestamp = Math.floor(timestamp / 1000);
    const position = this.isTable ? decoder?.positionOf(records) : undefined;
    return { partition, offset: records.offset, timestamp, ...(position && { position }) };
  }

  /** Records with one key are versions of one element. */
  keyOf(group: string, id: string): string {
    return this.isTable ? id : `${group}\0${id}`;
  }

  /** True if `one` takes the place of `other`. A table goes by offsets where it can, and all else by timestamps. */
  isLater(one: Source, other: Source): boolean {
    if (this.isTable && one.partition === other.partition) return one.offset > other.offset;
    return (one.timestamp - other.timestamp || one.partition - other.partition || one.offset - other.offset) > 0;
  }

  /** Like `isLater`, but an event that never expires keeps its first version. */
  replaces(one: Source, other: Source): boolean {
    return this.isChanging && this.isLater(one, other);
  }

  /** By partition, where a first run starts. */
  async firstOffsets(log: Log, now: number): Promise<number[]> {
    const { topic, startFrom } = this.input;
    const start = startTime(startFrom);
    if (start === 'latest') return (await log.offsets(topic)).map(({ end }) => end);
    const time = Math.max(start === 'earliest' ? -Infinity : start, now - this.windowMs);
    if (time === -Infinity) return (await log.offsets(topic)).map(({ start }) => start);
    return (await log.offsetsAt(topic, Math.max(0, time))).map(({ offset }) => offset);
  }
}

/** For a timestamp that `canDate` refuses. */
export function undatedError(timestamp: number): RecordError {
  if (timestamp < 0) return new RecordError('missing-field', 'the message has no timestamp, which input.window needs');
  const unit = timestamp < FIRST_TIMESTAMP ? 'seconds' : 'microseconds or nanoseconds';
  const message = `the message's timestamp ${timestamp} seems to be in ${unit}, and input.window needs milliseconds`;
  return new RecordError('limit-exceeded', message);
}
