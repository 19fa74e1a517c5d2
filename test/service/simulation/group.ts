import { randomBelow } from '../../../src/core/search/random.js';
import {
  FencedError,
  type GroupListener,
  type Position,
  type TopicPartition,
} from '../../../src/service/topics/log.js';
import type { Broker } from './broker.js';
import type { Process, Scheduler } from './scheduler.js';

export const SESSION_MS = 2000;
const HEARTBEAT_MS = 300;

const keyOf = ({ topic, partition }: TopicPartition) => `${topic} ${partition}`;

/**
 * A consumer group that is harsher than Kafka's: no member waits for the others to give their partitions up, so
 * two owners overlap after every rebalance.
 */
export class Group {
  readonly members = new Set<Process>();
  /** By default each partition goes to any member. */
  dealsEvenly = false;
  private generation = 0;
  private owners: [TopicPartition, Process][] = [];
  private topics: readonly string[] = [];
  /** For each partition, the latest generation in which a member has taken it. */
  private readonly takenIn = new Map<string, number>();

  constructor(
    private readonly scheduler: Scheduler,
    private readonly broker: Broker,
  ) {}

  rebalance() {
    this.generation++;
    const members = [...this.members];
    this.owners = this.topics.flatMap((topic) =>
      (this.broker.topics.get(topic)?.partitions ?? []).map((_, partition): [TopicPartition, Process] => [
        { topic, partition },
        members[this.dealsEvenly ? partition % members.length : randomBelow(this.scheduler.random, members.length)]!,
      ]),
    );
  }

  expel(process: Process) {
    if (this.members.delete(process)) this.rebalance();
  }

  /** `commit` sends an offset commit, and calls its second argument at the broker. */
  join(
    process: Process,
    topics: readonly string[],
    listener: GroupListener,
    commit: (positions: readonly Position[], check: () => void) => Promise<void>,
  ) {
    this.topics = topics;
    let [isLeaving, seen, cancelExpiry] = [false, 0, () => {}];
    const beat = () => {
      cancelExpiry();
      cancelExpiry = this.scheduler.after(SESSION_MS, () => this.expel(process));
      if (this.members.has(process)) return;
      this.members.add(process);
      this.rebalance();
    };
    const heartbeats = async () => {
      for (; !isLeaving; await process.sleep(HEARTBEAT_MS)) beat();
    };
    const generations = async () => {
      for (; !isLeaving; await process.sleep(HEARTBEAT_MS * this.scheduler.random())) {
        if (seen === this.generation) continue;
        await listener.revoked();
        const generation = (seen = this.generation);
        const partitions = this.owners.filter(([, owner]) => owner === process).map(([place]) => place);
        for (const place of partitions) this.takenIn.set(keyOf(place), generation);
        const check = () => {
          if (partitions.some((place) => this.takenIn.get(keyOf(place)) !== generation)) {
            throw new FencedError('the generation is over');
          }
        };
        await listener.assigned({ partitions, commit: (positions) => commit(positions, check) });
      }
      await listener.revoked();
    };
    void heartbeats();
    const done = generations();
    return {
      leave: async () => {
        isLeaving = true;
        await done;
        this.expel(process);
      },
    };
  }
}
