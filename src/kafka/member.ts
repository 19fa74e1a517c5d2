import type { Logger } from 'pino';
import {
  FencedError,
  type GroupListener,
  type Membership,
  type Position,
  type TopicPartition,
  UnavailableError,
} from '../service/topics/log.js';
import { type Apis, byTopic } from './apis.js';
import {
  assign,
  ASSIGNOR,
  decodeAssignment,
  decodeSubscription,
  encodeAssignment,
  encodeSubscription,
} from './assignor.js';
import type { Cluster } from './cluster.js';
import type { Call } from './connection.js';
import { errorFromCode, errorType } from './errors.js';
import type { KafkaOptions } from './options.js';
import { pause, type Pool } from './pool.js';

const MEMBER_ID_REQUIRED = 79;
const REJOIN_PAUSE_MS = 500;
const LEAVE_PATIENCE_MS = 2000;

export type KafkaLogger = Pick<Logger, 'debug' | 'info' | 'warn'>;

interface Generation {
  readonly id: number;
  readonly memberId: string;
  readonly partitions: readonly TopicPartition[];
  /** The partition counts that the assignment was made from. Only the leader has any. */
  readonly counts: ReadonlyMap<string, number>;
}

export function joinRequest(
  options: KafkaOptions,
  groupId: string,
  memberId: string,
  metadata: Buffer,
): Apis['JoinGroup']['request'] {
  return {
    groupId,
    memberId,
    sessionTimeout: options.sessionTimeoutMs,
    rebalanceTimeout: options.rebalanceTimeoutMs,
    protocolType: 'consumer',
    groupProtocols: [{ name: ASSIGNOR, metadata }],
  };
}

/** One member of a consumer group: join, work while heartbeats go on, hand over, and join again. */
export class Member implements Membership {
  /** Joins and heartbeats have a connection to themselves, so that a slow commit cannot end the session. */
  private readonly pool: Pool;
  private readonly commitPool: Pool;
  private readonly leaving = new AbortController();
  private memberId = '';
  private last?: Generation;
  private working = false;
  private stopJoining = () => {};
  readonly finished: Promise<void>;

  constructor(
    private readonly cluster: Cluster,
    private readonly groupId: string,
    private readonly topics: readonly string[],
    private readonly listener: GroupListener,
    private readonly logger: KafkaLogger,
  ) {
    this.pool = cluster.openPool();
    this.commitPool = cluster.openPool();
    this.finished = this.run();
  }

  leave(): Promise<void> {
    this.leaving.abort();
    // A join can wait for the whole rebalance timeout.
    if (!this.working) this.pool.close();
    this.stopJoining();
    return this.finished;
  }

  private async run(): Promise<void> {
    let failure: Error | undefined;
    try {
      for (let generation = await this.join(); generation; generation = await this.join()) await this.work(generation);
    } catch (error) {
      failure = error as Error;
    }
    this.pool.close();
    if (this.memberId !== '') {
      const request = { groupId: this.groupId, memberId: this.memberId };
      const farewell = this.ask(this.commitPool, 'LeaveGroup', request, { action: `leave group ${this.groupId}` });
      // If it fails, the session times out instead.
      await Promise.race([farewell.catch(() => {}), pause(LEAVE_PATIENCE_MS, this.commitPool.signal)]);
    }
    this.commitPool.close();
    if (failure) this.listener.failed(failure);
  }

  /** Waits out rebalances and outages. Undefined once the member is leaving. */
  private async join(): Promise<Generation | undefined> {
    const left = new Promise<undefined>((resolve) => (this.stopJoining = () => resolve(undefined)));
    let warned = false;
    while (!this.leaving.signal.aborted) {
      try {
        const generation = await Promise.race([this.pool.retry(() => this.joinOnce()), left]);
        return this.leaving.signal.aborted ? undefined : generation;
      } catch (error) {
        if (this.leaving.signal.aborted) break;
        if (errorType(error) === 'UNKNOWN_MEMBER_ID') this.memberId = '';
        if (error instanceof FencedError) continue;
        if (!(error instanceof UnavailableError)) throw error;
        if (!warned) this.logger.warn({ group: this.groupId }, `waiting to join the group: ${error.message}`);
        warned = true;
        await pause(REJOIN_PAUSE_MS, this.leaving.signal);
      }
    }
    return undefined;
  }

  private async joinOnce(): Promise<Generation> {
    const { groupId, topics } = this;
    const { rebalanceTimeoutMs, requestTimeoutMs } = this.cluster.options;
    const call = { action: `join group ${groupId}`, timeoutMs: rebalanceTimeoutMs + requestTimeoutMs };
    const metadata = encodeSubscription({ topics, held: this.last?.partitions ?? [], generation: this.last?.id ?? -1 });

    const joined = await this.cluster.atCoordinator(this.pool, { kind: 'group', id: groupId }, async (connection) => {
      for (;;) {
        const request = joinRequest(this.cluster.options, groupId, this.memberId, metadata);
        const response = await connection.call('JoinGroup', request, { ...call, unchecked: true });
        const { errorCode } = response;
        if (errorCode !== 0 && errorCode !== MEMBER_ID_REQUIRED) throw errorFromCode(errorCode, call.action);
        this.memberId = response.memberId;
        if (errorCode === 0) return response;
      }
    });

    // Only the leader is sent the members.
    const members = new Map(joined.members.map((one) => [one.memberId, decodeSubscription(one.memberMetadata)]));
    const counts = await this.partitionCounts([...members.values()].flatMap((member) => member.topics));
    const groupAssignment = [...assign(members, counts)].map(([memberId, topicPartitions]) => ({
      memberId,
      memberAssignment: encodeAssignment(topicPartitions),
    }));
    const { generationId, memberId } = joined;
    const synced = await this.ask(this.pool, 'SyncGroup', { groupId, generationId, memberId, groupAssignment }, call);
    return { id: generationId, memberId, partitions: decodeAssignment(synced.memberAssignment), counts };
  }

  private async work(generation: Generation): Promise<void> {
    this.last = generation;
    this.working = true;
    const over = new AbortController();
    let end!: (reason: string | Error) => void;
    const ended = new Promise<string | Error>((resolve) => (end = resolve));
    this.leaving.signal.addEventListener('abort', () => end('leaving'), { signal: over.signal });
    this.beat(generation, over.signal, end).catch(end);
    this.watchCounts(generation, over.signal, end).catch(end);
    try {
      await this.listener.assigned({
        partitions: generation.partitions,
        commit: (positions) => this.commit(generation, positions, over.signal, end),
      });
      const reason = await ended;
      this.logger.debug({ group: this.groupId, generation: generation.id }, `the generation ends: ${String(reason)}`);
      await this.listener.revoked();
      if (reason instanceof Error) throw reason;
    } finally {
      over.abort();
      this.working = false;
    }
  }

  /** It goes on through a rebalance, which keeps the session alive while the listener hands over. */
  private async beat(generation: Generation, over: AbortSignal, end: (reason: string) => void): Promise<void> {
    const { sessionTimeoutMs, heartbeatIntervalMs = Math.min(1000, sessionTimeoutMs / 3) } = this.cluster.options;
    const request = { groupId: this.groupId, groupGenerationId: generation.id, memberId: generation.memberId };
    const call = { action: `stay in group ${this.groupId}`, timeoutMs: sessionTimeoutMs };
    let answeredAt = performance.now();
    for (await pause(heartbeatIntervalMs, over); !over.aborted; await pause(heartbeatIntervalMs, over)) {
      try {
        await this.ask(this.pool, 'Heartbeat', request, call);
        answeredAt = performance.now();
      } catch (error) {
        if (error instanceof FencedError) end(error.message);
        else if (!(error instanceof UnavailableError)) throw error;
        else if (performance.now() - answeredAt >= sessionTimeoutMs) end(`the session timed out: ${error.message}`);
      }
    }
  }

  /** Brokers don't rebalance a group when a topic gains partitions. Its leader has to. */
  private async watchCounts({ counts }: Generation, over: AbortSignal, end: (reason: string) => void): Promise<void> {
    const intervalMs = Math.min(5000, this.cluster.options.sessionTimeoutMs / 2);
    for (await pause(intervalMs, over); !over.aborted; await pause(intervalMs, over)) {
      try {
        for (const [topic, count] of await this.partitionCounts(counts.keys())) {
          if (count !== counts.get(topic)) end(`topic ${topic} now has ${count} partitions`);
        }
      } catch (error) {
        if (!(error instanceof UnavailableError)) throw error;
      }
    }
  }

  private async partitionCounts(topics: Iterable<string>): Promise<Map<string, number>> {
    const counts = new Map<string, number>();
    for (const topic of new Set(topics)) counts.set(topic, (await this.cluster.partitions(topic))?.length ?? 0);
    return counts;
  }

  private async commit(
    { id, memberId }: Generation,
    positions: readonly Position[],
    over: AbortSignal,
    end: (reason: string) => void,
  ): Promise<void> {
    const request = { groupId: this.groupId, groupGenerationId: id, memberId, topics: byTopic(positions) };
    const action = `commit offsets of group ${this.groupId}`;
    if (over.aborted) throw new FencedError(`cannot ${action}: generation ${id} is over`);
    if (positions.length === 0) return;
    try {
      await this.commitPool.retry(() =>
        this.cluster.noticingDeletion(positions, this.ask(this.commitPool, 'OffsetCommit', request, { action })),
      );
    } catch (error) {
      if (error instanceof FencedError) end(error.message);
      throw error;
    }
  }

  private ask<Name extends keyof Apis>(pool: Pool, api: Name, request: Apis[Name]['request'], call: Call) {
    const group = { kind: 'group', id: this.groupId } as const;
    return this.cluster.atCoordinator(pool, group, (connection) => connection.call(api, request, call));
  }
}
