import type { InputOptions } from '../records/messages/options.js';
import { durationMs, startTime } from '../records/messages/times.js';
import type { Source } from './formats/changelog.js';
import type { Log } from './topics/log.js';

/** Which of the input's records count. */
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

  /** By partition, where a first run starts. */
  async firstOffsets(log: Log, now: number): Promise<number[]> {
    const { topic, startFrom } = this.input;
    const start = startTime(startFrom);
    if (start === 'latest') return (await log.offsets(topic)).map(({ end }) => end);
    const time = Math.max(start === 'earliest' ? -Infinity : start, now - this.windowMs);
    if (time === -Infinity) return (await log.offsets(topic)).map(({ start }) => start);
    return (await log.offsetsAt(topic, time)).map(({ offset }) => offset);
  }
}

/** The latest truncate in each input partition. It has no key, so only times can order it against other partitions. */
export class Truncations {
  private readonly latest = new Map<number, Source>();

  get all(): Source[] {
    return [...this.latest.values()];
  }

  add({ partition, offset, timestamp }: Source): void {
    if (offset > (this.latest.get(partition)?.offset ?? -1))
      this.latest.set(partition, { partition, offset, timestamp });
  }

  removed({ partition, offset, timestamp }: Source): boolean {
    for (const truncate of this.latest.values()) {
      if (truncate.partition === partition ? offset < truncate.offset : timestamp < truncate.timestamp) return true;
    }
    return false;
  }
}
