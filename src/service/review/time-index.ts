import { WatchedIds } from '../../records/messages/watched-ids.js';
import type { Source } from '../formats/changelog.js';
import type { Skip } from './rereader.js';

/** Past this many, a record from the future counts as any other, and so has all that follows it read. */
const MOST_AHEAD = 10_000;
/** At `most` marks, all but the `newest` are thinned out to about `kept`, evenly in time. */
const MARKS = { most: 4096, newest: 1024, kept: 1024 };

/**
 * A broker finds a time's first record, so one record from the future is its answer for every time until then. This
 * index of one partition lists such records by themselves, and finds the first of the others.
 */
export class TimeIndex {
  /** The first offset that it does not cover yet. */
  end: number;
  /** The latest timestamp that was from the future. For later times the broker's answers are good again. */
  aheadUntil = -Infinity;
  /** In a table, the ids of the listed records. A later record of such an id ends it, whatever its timestamp. */
  readonly watched = new WatchedIds();
  /** In order of offsets, by id or else by offset. */
  private readonly ahead = new Map<string | number, Source>();
  /** Of the others, each that is later than all before it. `latest` also stands for those up to the next mark. */
  private marks: { readonly offset: number; latest: number }[] = [];

  constructor(readonly start: number) {
    this.end = start;
  }

  /** Takes the next record. A table's needs its id if it is ahead or watched. */
  add(source: Source, id: string | undefined, isAhead: boolean): void {
    const { ahead, marks } = this;
    const { offset, timestamp } = source;
    this.end = offset + 1;
    if (id !== undefined) this.unlist(id);
    if (isAhead && ahead.size < MOST_AHEAD) {
      ahead.set(id ?? offset, source);
      if (id !== undefined) this.watched.add(id);
    } else if (timestamp > (marks.at(-1)?.latest ?? -Infinity)) {
      if (marks.push({ offset, latest: timestamp }) >= MARKS.most) this.thin();
    }
  }

  /** For a time that nobody will ask about again. */
  forgetBefore(time: number): void {
    this.marks = this.marks.filter(({ latest }) => latest >= time);
    for (const [key, { timestamp }] of this.ahead) if (timestamp < time) this.unlist(key);
  }

  /** For a reading from `start` or later. It passes over records that are older than `time`, or have been replaced. */
  skipFor(time: number): Skip {
    const first = this.marks.find(({ latest }) => latest >= time)?.offset ?? this.end;
    const offsets = [...this.ahead.values()].flatMap(({ offset, timestamp }) => (timestamp >= time ? offset : []));
    let at = 0;
    return (offset) => {
      if (offset >= first) return offset;
      while (at > 0 && offsets[at - 1]! >= offset) at--;
      while (at < offsets.length && offsets[at]! < offset) at++;
      return Math.min(first, offsets[at] ?? first);
    };
  }

  private unlist(key: string | number): void {
    if (this.ahead.delete(key) && typeof key === 'string') this.watched.delete(key);
  }

  private thin(): void {
    const newest = this.marks.splice(-MARKS.newest);
    const grain = (this.marks.at(-1)!.latest - this.marks[0]!.latest) / MARKS.kept;
    const kept: TimeIndex['marks'] = [];
    for (const mark of this.marks) {
      const last = kept.at(-1);
      if (last && Math.floor(last.latest / grain) === Math.floor(mark.latest / grain)) last.latest = mark.latest;
      else kept.push(mark);
    }
    this.marks = [...kept, ...newest];
  }
}
