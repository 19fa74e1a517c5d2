// What counts in a table or a window, worked out plainly from every record that its topic ever held.
import type { Element } from '../../src/core/element.js';
import type { Objective } from '../../src/core/objective.js';
import type { InputOptions } from '../../src/records/messages/options.js';
import { durationMs } from '../../src/records/messages/times.js';
import { readInput } from './checker-input.js';
import type { TopicRecord } from './checker-topics.js';

export interface Place {
  partition: number;
  offset: number;
}

export const placeOf = ({ partition, offset }: Place) => `offset ${offset} of input partition ${partition}`;

/** One version of an element. */
export interface Row extends Place {
  group: string;
  element: Element;
  timestamp: number;
  expiresAt: number;
  /** Replaced, deleted or truncated, by the end of the input. */
  hasEnded: boolean;
  /** The first later offset of its key that no compaction has taken, and that a screen must therefore have read. */
  endsAt: number;
  /** The timestamp of that record. */
  endedAt: number;
}

const isTruncate = ({ key, value }: TopicRecord) => key === null && String(value).includes('"op":"t"');

export class Rows {
  readonly all: Row[] = [];
  /** The records that need a dead letter. */
  readonly bad: TopicRecord[] = [];
  private readonly byPlace = new Map<string, Row>();

  /** `kept` are the records of `written` that are still in the topic. */
  constructor(objective: Objective, input: InputOptions, written: TopicRecord[], kept: TopicRecord[]) {
    const isTable = input.mode === 'table';
    const windowMs = input.window === undefined ? Infinity : durationMs(input.window);
    const keptPlaces = new Set(kept.map(placeOf));
    const versions = new Map<string, Row[]>();
    for (const record of written) {
      const { key, value, partition, offset, timestamp } = record;
      if (isTruncate(record)) continue;
      const isKept = keptPlaces.has(placeOf(record));
      const former = (isTable && key && versions.get(String(key))) || [];
      for (const row of former)
        Object.assign(
          row,
          { hasEnded: true },
          isKept && { endsAt: Math.min(row.endsAt, offset), endedAt: Math.min(row.endedAt, timestamp) },
        );
      const decode = isTable ? () => ({ ...JSON.parse(String(value)), id: key!.toString() }) : undefined;
      const read = value && readInput(objective, { groupBy: input.groupBy, decode }, record);
      if (!read && isKept && !(isTable && key && !value)) this.bad.push(record);
      if (!read) continue;
      const row = {
        ...read,
        partition,
        offset,
        timestamp,
        expiresAt: timestamp + windowMs,
        hasEnded: false,
        endsAt: Infinity,
        endedAt: Infinity,
      };
      this.all.push(row);
      this.byPlace.set(placeOf(row), row);
      versions.set(String(key), [...former, row]);
    }
    for (const truncate of isTable ? written.filter(isTruncate) : []) {
      for (const row of this.all) {
        row.hasEnded ||=
          row.partition === truncate.partition ? row.offset < truncate.offset : row.timestamp < truncate.timestamp;
      }
    }
  }

  at(place: Place): Row | undefined {
    return this.byPlace.get(placeOf(place));
  }

  /** The group's rows that the input never ends, and that have not expired by `time`. */
  lasting(group: string, time: number): Row[] {
    return this.all.filter((row) => row.group === group && !row.hasEnded && row.expiresAt > time);
  }
}
