import { MIB } from '../../core/memory/probe.js';
import type { Context } from '../runtime/context.js';
import type { Arrival } from './intake.js';

/** For all partitions together. */
const ROOM = { share: 1 / 16, mostBytes: 128 * MIB };
/** About what a decoded candidate takes. */
const BYTES = { each: 300, perEncodedByte: 4 };
const LONGEST_WAIT_MS = 15_000;
/** Nothing tells of a backlog's end. */
const CHECK_MS = 50;

/**
 * Puts one partition's candidates off, and then gives them out group by group, each group's in their order. Among more
 * groups than have engines, every candidate would else cost a restore, a refresh and a solution.
 */
export class Gathering {
  /** True from `release` until all are given out. Nothing may be added meanwhile. */
  isReleasing = false;
  /** By the clock's `now`: when the first has waited long enough. */
  dueAt = Infinity;
  /** In order of their first arrivals. What concerns every group has no name, and comes last. */
  private readonly byGroup = new Map<string | undefined, Arrival[]>();
  private run: Arrival[] | undefined;
  private given = 0;
  private bytes = 0;
  private readonly mostBytes: number;

  constructor(private readonly context: Pick<Context, 'clock' | 'memory' | 'topics'>) {
    const room = Math.min(ROOM.mostBytes, ROOM.share * context.memory.gauge.limitBytes);
    this.mostBytes = room / context.topics.candidates.partitions;
  }

  /** All before this offset is given out. Undefined if it holds nothing. */
  get from(): number | undefined {
    return this.run?.[0]!.offset;
  }

  get groups(): number {
    return this.byGroup.size;
  }

  /** How long until its owner should ask again whether to release. */
  get checkIn(): number {
    return this.dueAt < Infinity ? CHECK_MS : Infinity;
  }

  /** The one to solve now, while it is releasing. */
  get next(): Arrival {
    return this.run![this.given]!;
  }

  /** True if a record of this group must not overtake what it holds. */
  holdsUp(group: string | undefined): boolean {
    return this.run !== undefined && (group === undefined || this.byGroup.has(group));
  }

  add(arrival: Arrival): void {
    const { byGroup } = this;
    const { group } = arrival;
    if (!byGroup.get(group)?.push(arrival)) byGroup.set(group, [arrival]);
    if (!this.run) [this.run, this.dueAt] = [byGroup.get(group), this.context.clock.now() + LONGEST_WAIT_MS];
    this.bytes += BYTES.each + BYTES.perEncodedByte * arrival.bytes;
    if (group === undefined || this.bytes >= this.mostBytes) this.release();
  }

  release(): void {
    this.isReleasing = this.run !== undefined;
    this.dueAt = Infinity;
  }

  /** To be called once `next` is solved. */
  advance(): void {
    if (++this.given < this.run!.length) return;
    this.byGroup.delete(this.run![0]!.group);
    [this.run, this.given] = [this.byGroup.values().next().value, 0];
    if (!this.run) [this.isReleasing, this.bytes] = [false, 0];
  }
}
