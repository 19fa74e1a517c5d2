import type { Follower } from '../follower/follower.js';
import { sleep } from '../runtime/clock.js';
import type { Context } from '../runtime/context.js';
import type { PartitionSolver } from './partition-solver.js';

const BACKOFF_MS = 50;
/** A claim that stands for this many tries was left by a member that has gone, and its successor knows no claims. */
const MOST_TRIES = 50;

/**
 * Holds all members together to `maxGroups`. Each partition has a part that it may always fill. Beyond that its solver
 * first commits a claim and then reads the others', so of two that claim at once, at least one sees the other.
 */
export class GroupCap {
  private readonly max: number;
  private readonly partitions: readonly number[];
  /** So far below an even share that hashing fills it in every partition before the cap is near. */
  private readonly free: number;

  constructor(
    private readonly context: Context,
    private readonly follower: Follower,
    private readonly solvers: ReadonlyMap<number, PartitionSolver>,
  ) {
    this.max = context.settings.service.maxGroups;
    this.partitions = Array.from({ length: context.topics.candidates.partitions }, (_, partition) => partition);
    const even = this.max / this.partitions.length;
    this.free = Math.max(0, Math.floor(even - 5 * Math.sqrt(even)));
  }

  /** On one more group in this partition. */
  verdict({ groups, admission: { claim } }: PartitionSolver): 'admit' | 'full' | 'claim' {
    const isAlone = this.solvers.size === this.partitions.length;
    if (this.sum((partition) => this.groupsIn(partition)) >= this.max) return 'full';
    if (isAlone || groups.size < Math.max(this.free, claim)) return 'admit';
    return this.unclaimed > 0 ? 'claim' : 'full';
  }

  /** A group that is freed in any partition makes room in all. */
  reopen(): void {
    for (const solver of this.solvers.values())
      if (solver.admission.isAtCap && this.verdict(solver) !== 'full') solver.admission.reopen();
  }

  /** Returns once the verdict is another. `commit` writes the solvers' claims, and `catchUp` reads a partition's. */
  async claim(
    solver: PartitionSolver,
    { commit, catchUp }: { commit: () => Promise<void>; catchUp: (partitions: number[]) => Promise<void> },
    signal: AbortSignal,
  ): Promise<void> {
    for (let tries = 0; this.verdict(solver) === 'claim'; tries++) {
      const wanted = solver.groups.size + Math.ceil(this.unclaimed / this.partitions.length);
      solver.admission.newClaim = wanted;
      await commit();
      await catchUp(this.partitions.filter((partition) => !this.solvers.has(partition)));
      const taken = this.sum((partition) => {
        const claim = partition === solver.partition ? wanted : tries < MOST_TRIES ? this.claimOf(partition) : 0;
        return Math.max(this.groupsIn(partition), this.free, claim);
      });
      solver.admission.claim = wanted - Math.max(0, taken - this.max);
      if (this.verdict(solver) !== 'claim') return;
      await commit();
      await sleep(this.context.clock, BACKOFF_MS * (1 + (solver.partition % 8)), signal);
      signal.throwIfAborted();
    }
  }

  private get unclaimed(): number {
    return this.max - this.sum((partition) => Math.max(this.groupsIn(partition), this.free));
  }

  private sum(countIn: (partition: number) => number): number {
    return this.partitions.reduce((sum, partition) => sum + countIn(partition), 0);
  }

  private groupsIn(partition: number): number {
    return this.solvers.get(partition)?.groups.size ?? this.follower.state.groupsIn(partition);
  }

  private claimOf(partition: number): number {
    return this.solvers.has(partition) ? 0 : -(this.follower.state.progress.get(partition)?.fullAt ?? 0);
  }
}
