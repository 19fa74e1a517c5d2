import { EventEmitter } from 'node:events';
import type { Account } from '../core/account.js';
import type { Problem } from '../core/problem.js';
import type { GuessSummary } from '../core/state/types.js';
import type { Filters } from '../records/fields/where.js';
import type { FirstInput } from './first-input.js';
import { latestGoal } from './follower/manifest.js';
import type { Generation } from './generation.js';
import type {
  Freshness,
  GroupView,
  MemberEvents,
  MemberStatus,
  Monitor,
  NoAccount,
  PartitionLag,
  Phase,
} from './monitor.js';
import { filtersIn } from './goal.js';
import type { MemoryGuard } from './memory/guard.js';
import type { Retrier } from './runtime/retrier.js';
import { accountOfCopy, goalOfCopy } from './follower/account.js';
import type { Follower } from './follower/follower.js';
import type { Quota } from './topics/log.js';
import type { TopicWatch } from './topics/topic-watch.js';

/** Answers from the parts of a member, which fills them in as it starts. */
export class MemberView implements Monitor {
  readonly events = new EventEmitter<MemberEvents>();
  phase: Phase = 'starting';
  retrier: Retrier | undefined;
  memory: MemoryGuard | undefined;
  follower: Follower | undefined;
  firstInput: FirstInput | undefined;
  watch: TopicWatch | undefined;
  generation: Generation | undefined;

  constructor(private readonly quota: Quota) {}

  status(): MemberStatus {
    const refusesInput = this.firstInput?.isAllRefused ?? false;
    return {
      phase: this.phase,
      healthy: this.phase !== 'failed',
      ready: this.phase === 'running' && !refusesInput,
      refusesInput,
      restore: this.follower?.progress ?? { done: 0, remaining: 0 },
      outage: this.retrier?.outage,
      paused: this.generation?.screener.session?.backpressure.paused ?? false,
      throttledSeconds: this.quota.throttledSeconds,
      memoryStep: this.memory?.step ?? 0,
    };
  }

  lags(): PartitionLag[] {
    const { generation, watch } = this;
    if (!generation || !watch) return [];
    if (this.firstInput?.isAwaited) {
      return [
        ...generation.inputPartitions.map((partition) => watch.lagOf('input', { partition, offset: 0 })),
        ...generation.solverPartitions.map((partition) => watch.lagOf('candidates', { partition, offset: 0 })),
      ];
    }
    return [
      ...generation.screener.positions.all.map((position) => watch.lagOf('input', position)),
      ...generation.solver.positions.map((position) => watch.lagOf('candidates', position)),
      ...generation.solver.demandPositions.map((position) => watch.lagOf('demand', position)),
    ];
  }

  freshness(): Freshness {
    const { generation, watch } = this;
    const silentMs = watch?.silentMs ?? null;
    if (!generation || !watch?.hasEnds || silentMs !== null) return { waiting: null, silentMs };
    const lags = this.lags();
    const countOf = (role: PartitionLag['role']): number => lags.filter((lag) => lag.role === role).length;
    const isLocated =
      countOf('input') >= generation.inputPartitions.length &&
      countOf('candidates') >= generation.solverPartitions.length;
    return { waiting: isLocated ? lags.reduce((sum, { lag }) => sum + lag, 0) : null, silentMs };
  }

  groups(): GroupView[] {
    return [...(this.follower?.solutions.latest.keys() ?? [])].map((name) => this.group(name)!);
  }

  group(name: string): GroupView | undefined {
    const solution = this.follower?.solutions.latest.get(name);
    if (!solution) return undefined;
    const state = this.follower?.state.groups.get(name);
    const owned = state !== undefined && (this.generation?.solverPartitions.includes(state.partition) ?? false);
    // The two topics are read apart, so the search has ended only if the header is that of this solution.
    const searching = state?.header?.sequence !== solution.sequence || state.header.searching;
    const { unsettledSince = null, withdrawals = 0, reviews = 0 } = state?.header?.history ?? {};
    const demand = (state && this.follower!.state.demands.get(state.partition)?.rows.sizeOf(name)) ?? null;
    return { group: name, owned, solution, searching, unsettledSince, withdrawals, reviews, demand };
  }

  guesses(name: string): GuessSummary[] {
    return this.follower?.state.groups.get(name)?.listGuesses() ?? [];
  }

  problemOf(group: string): Problem | undefined {
    return this.follower && goalOfCopy(this.follower, group);
  }

  filters(): Filters {
    return filtersIn((this.follower && latestGoal(this.follower.state))?.settings ?? {});
  }

  accountOf(group: string): Account | NoAccount {
    const solution = this.follower?.solutions.latest.get(group);
    return solution ? accountOfCopy(this.follower!, solution) : 'behind';
  }

  weightOf(group: string, id: string): number | undefined {
    return this.follower?.state.groups.get(group)?.elements.get(id)?.weight;
  }
}
