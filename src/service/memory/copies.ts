import { MARKS } from '../../core/memory/policy.js';
import type { ChangelogState } from '../follower/changelog-state.js';
import { readAfresh } from '../follower/fresh-read.js';
import type { GroupState } from '../follower/group-state.js';
import type { Context } from '../runtime/context.js';
import type { Range } from '../topics/read-ranges.js';
import { Cuts } from './cuts.js';
import { SMALL_GROUP, type Spare } from './guard.js';

/** Among more groups than this, a small one gets a replica only once it has had so many records. */
const FEW_GROUPS = 256;
const BUSY_RECORDS = 128;
/** After copies were dropped or restored, none comes back unasked for this long. */
const REST_MS = 60_000;
/** Those that come back together take about this share of the memory. */
const RETURNING_SHARE = 0.1;

/** Decides which groups this member holds a copy of, and which of those have a replica to screen with. */
export class Copies implements Spare {
  /** The partitions that this member solves, or last solved. */
  owned: ReadonlySet<number> = new Set();
  private readonly dropped = new Set<GroupState>();
  private movedAt = -Infinity;

  constructor(
    private readonly context: Context,
    private readonly state: ChangelogState,
    private readonly pins: ReadonlySet<string>,
  ) {}

  get hasDropped(): boolean {
    return this.dropped.size > 0;
  }

  /** To be called for each live record of a group. */
  noticeRecord(group: GroupState): void {
    if (++group.records % BUSY_RECORDS === 0 && !group.sets && !group.isDropped) this.state.changed.add(group);
  }

  mayBuildReplica(group: GroupState): boolean {
    const { gauge } = this.context.memory;
    if (group.elements.size > SMALL_GROUP) return gauge.share < MARKS.short || gauge.isBelow(MARKS.short);
    return (this.state.groups.size <= FEW_GROUPS || group.records >= BUSY_RECORDS) && gauge.isBelow(MARKS.aim);
  }

  /** The least busy first: the copies of others' groups, and then the replicas of its own small ones. */
  drop(bytes: number): boolean {
    const groups = [...this.state.groups.values()].sort((a, b) => a.records - b.records);
    for (const group of groups) group.records = Math.floor(group.records / 2);
    const others = groups.filter((group) => !this.owned.has(group.partition) && !group.isDropped);
    const own = groups.filter((group) => group.sets && group.elements.size <= SMALL_GROUP);
    let freed = 0;
    for (const group of others.length > 0 ? others : own) {
      if (freed >= bytes) break;
      freed += group.roughBytes;
      if (others.length > 0) this.dropCopy(group);
      else group.dropReplica();
    }
    return others.length + own.length > 0;
  }

  forget(group: GroupState): void {
    this.dropped.delete(group);
  }

  dropPartition(partition: number): void {
    for (const group of this.state.groups.values()) if (group.partition === partition) this.dropCopy(group);
  }

  /** Brings back the groups that this member solves, less what it has no room for. */
  async restoreOwn(read: readonly Range[], signal: AbortSignal): Promise<void> {
    const cuts = new Cuts(this.context.memory, this.state.groups, this.pins);
    const own = [...this.dropped].filter(({ partition }) => this.owned.has(partition));
    const fresh = await this.read(own, read, signal, (groups) => cuts.makeRoom(groups));
    cuts.leaveRoom(fresh);
    this.adopt(fresh);
  }

  /** Once there is room again, brings back the busiest. */
  async restoreSome(read: readonly Range[], signal: AbortSignal): Promise<void> {
    const { clock, memory } = this.context;
    if (!this.hasDropped || clock.now() - this.movedAt < REST_MS || !memory.isRoomy) return;
    this.movedAt = clock.now();
    let room = RETURNING_SHARE * memory.gauge.limitBytes;
    const busiest = [...this.dropped].sort((a, b) => b.records - a.records);
    const fitting = busiest.filter(({ roughBytes }) => roughBytes <= room && (room -= roughBytes) >= 0);
    const shortage = new AbortController();
    try {
      this.adopt(await this.read(fitting, read, AbortSignal.any([signal, shortage.signal]), () => shortage.abort()));
    } catch (error) {
      if (error !== shortage.signal.reason) throw error;
    }
  }

  private dropCopy(group: GroupState): void {
    this.state.drop(group, { keepsIds: this.context.rules.isTable });
    this.dropped.add(group);
    this.movedAt = this.context.clock.now();
  }

  /** `read` is what the follower has read, and it must not move meanwhile. */
  private async read(
    groups: readonly GroupState[],
    read: readonly Range[],
    signal: AbortSignal,
    onShortage: (groups: GroupState[]) => void,
  ): Promise<GroupState[]> {
    if (groups.length === 0) return [];
    const fresh = await readAfresh(this.context, groups, signal, { upTo: read, onShortage });
    return [...fresh.groups.values()];
  }

  private adopt(groups: readonly GroupState[]): void {
    for (const fresh of groups) this.dropped.delete(this.state.adopt(fresh));
  }
}
