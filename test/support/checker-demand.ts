// What a demand that changes adds to the invariants, with plain formulas and none of the service's code:
// 1. The saved demand is the table that its topic held at the saved offsets, and in the end the topic's whole table.
// 3. At every transaction, the latest solution's value, total, target and bound are true for that demand.
import { isDeepStrictEqual } from 'node:util';
import type { Element } from '../../src/core/element.js';
import type { Problem } from '../../src/core/problem.js';
import { partitionOf } from '../../src/service/topics/partitioner.js';
import { InvariantError, isClose } from './checker-invariant.js';
import type { SavedState, TopicRecord, TopicSolution } from './checker-topics.js';

/** Up to this many elements, a bound is held to the optimum itself. */
const MOST_TRIED = 10;
const EXPIRY_SLACK_MS = 1000;

export interface Wanted {
  id: string;
  value: number;
  need: number;
  point?: number[];
  vector?: number[];
}

interface Version extends TopicRecord {
  /** Undefined for a tombstone or a bad record. An empty group is every group. */
  row?: { group: string; entry: Wanted };
  isKept: boolean;
}

export interface DemandShape {
  groupBy?: string;
  windowMs: number;
  partitions: number;
}

const isTruncate = ({ key, value }: TopicRecord) => key === null && String(value).includes('"op":"t"');

function rowIn({ key, value }: TopicRecord, groupBy: string | undefined): Version['row'] {
  if (!key || !value || !String(value).endsWith('}')) return undefined;
  const record = JSON.parse(String(value));
  const { value: worth = 1, need = 1, point, vector } = record;
  const entry = { id: String(key), value: worth, need, ...(point && { point }), ...(vector && { vector }) };
  return worth < 0 ? undefined : { group: groupBy ? (record[groupBy] ?? '') : 'default', entry };
}

/** For coverage, radius on a plane, and facility-location by cosine. */
export function plainValue({ objective }: Problem, demand: readonly Wanted[], elements: readonly Element<never>[]) {
  const dot = (a: number[], b: number[]) => a.reduce((sum, x, at) => sum + x * b[at]!, 0);
  const served = ({ id, need, point, vector }: Wanted) => {
    const payloads = elements.map(({ payload }) => payload as never[]);
    if (vector)
      return Math.max(0, ...payloads.map((it) => dot(it, vector) / Math.hypot(...it) / Math.hypot(...vector)));
    const reaches = (it: never[]) =>
      point
        ? Math.hypot(it[0]! - point[0]!, it[1]! - point[1]!) <= Number(objective.settings!.within)
        : it.includes(id as never);
    return Math.min(need, payloads.filter(reaches).length);
  };
  return demand.reduce((sum, one) => sum + one.value * served(one), 0);
}

export class DemandCheck {
  /** The records that need a dead letter. */
  readonly bad: Version[];
  private readonly byId = new Map<string, Version[]>();
  private readonly truncates: TopicRecord[];

  /** `kept` are the records of `written` that are still in the topic. */
  constructor(
    private readonly shape: DemandShape,
    written: TopicRecord[],
    kept: TopicRecord[],
  ) {
    const places = new Set(kept.map(({ partition, offset }) => `${partition} ${offset}`));
    this.truncates = written.filter(isTruncate);
    const versions = written
      .filter((record) => !isTruncate(record))
      .map((one) => ({ ...one, row: rowIn(one, shape.groupBy), isKept: places.has(`${one.partition} ${one.offset}`) }));
    for (const one of versions)
      if (one.key && !this.byId.get(String(one.key))?.push(one)) this.byId.set(String(one.key), [one]);
    this.bad = versions.filter(({ row, value, isKept }) => !row && value && isKept);
  }

  static entriesOf({ demand }: SavedState, group: string): Wanted[] {
    return demand.filter((row) => row.group === group || row.group === '').map(({ json }) => JSON.parse(json));
  }

  /** With `readBy`, all that was written before that time must have been read, and each lost tombstone found. */
  checkRows(state: SavedState, partition: number, now: number, readBy = -Infinity) {
    const offsets = state.demandOffsets ?? [];
    const isRead = (record: TopicRecord) => record.offset < (offsets[record.partition] ?? 0);
    const saved = new Map(state.demand.map((row) => [JSON.parse(row.json).id as string, row]));
    for (const [id, versions] of this.byId) {
      const fail = (detail: string) => new InvariantError(1, `partition ${partition}: the demand's ${id} ${detail}`);
      const row = saved.get(id);
      const last = versions.findLast((one) => isRead(one) || one.timestamp < readBy);
      const isGone = (one: Version) =>
        this.truncates.some(
          (cut) =>
            isRead(cut) && (cut.partition === one.partition ? one.offset < cut.offset : one.timestamp < cut.timestamp),
        );
      if (!row) {
        const isDue = last?.row && last.isKept && !isGone(last) && last.timestamp + this.shape.windowMs > now;
        if (isDue && this.isIn(last.row!.group, partition)) throw fail('is missing');
        continue;
      }
      const own = versions.find(({ offset }) => offset === row.source.offset);
      if (!isDeepStrictEqual(own?.row, { group: row.group, entry: JSON.parse(row.json) }))
        throw fail('is saved as something else');
      const hasEnded = (one: Version) =>
        one.offset > own!.offset && ((one.isKept && isRead(one)) || one.timestamp < readBy);
      const hasExpired = own!.timestamp + this.shape.windowMs + EXPIRY_SLACK_MS < readBy;
      if (versions.some(hasEnded) || isGone(own!) || hasExpired) throw fail('is saved though it no longer counts');
    }
  }

  /** The bound must hold for any elements that were read, so for these. */
  static fault(
    problem: Problem,
    demand: readonly Wanted[],
    solution: TopicSolution,
    elements: readonly Element<never>[],
  ) {
    const { total, target, lowerBound, upperBound } = solution;
    const value = plainValue(
      problem,
      demand,
      elements.filter(({ id }) => solution.elements.includes(id)),
    );
    const whole = demand.reduce((sum, { value, need }) => sum + value * need, 0);
    if (!isClose(value, solution.value)) return `it claims value ${solution.value}, but has ${value}`;
    if (problem.objective.shares && !isClose(total ?? NaN, whole))
      return `its total is ${total}, and the demand's ${whole}`;
    const share = (whole * (problem.share ?? NaN)) / 100;
    if (problem.share && !isClose(target!, share) && target !== Math.ceil(share))
      return `its target is ${target}, not ${share}`;
    if ((lowerBound ?? upperBound) === null || elements.length > MOST_TRIED) return undefined;
    for (let bits = 0; bits < 2 ** elements.length; bits++) {
      const some = elements.filter((_, at) => (bits >> at) & 1);
      const [worth, weight] = [plainValue(problem, demand, some), some.reduce((sum, one) => sum + one.weight, 0)];
      const isBeyond =
        target === null
          ? weight <= problem.budget! && worth > upperBound! + 1e-6
          : worth >= target && weight < lowerBound! - 1e-6;
      if (isBeyond) return `its bound is ${lowerBound ?? upperBound}, and [${some.map(({ id }) => id)}] is better`;
    }
    return undefined;
  }

  /** At rest: each item or point names a chosen element that serves it, if there is one. */
  static assignmentsFault(
    problem: Problem,
    demand: readonly Wanted[],
    chosen: readonly Element<never>[],
    assigned: Map<string, string | null>,
  ) {
    if (!isDeepStrictEqual([...assigned.keys()].sort(), demand.map(({ id }) => id).sort()))
      return `it has assignments for [${[...assigned.keys()]}]`;
    const wrong = demand.find((wanted) => {
      const valueOf = (some: readonly Element<never>[]) => plainValue(problem, [{ ...wanted, need: 1 }], some);
      const own = chosen.filter(({ id }) => id === assigned.get(wanted.id));
      return own.length !== Number(assigned.get(wanted.id) !== null) || !isClose(valueOf(own), valueOf(chosen));
    });
    return wrong && `${wrong.id} is assigned to ${assigned.get(wrong.id)}`;
  }

  private isIn(group: string, partition: number) {
    return group === '' || partitionOf(Buffer.from(group), this.shape.partitions) === partition;
  }
}
