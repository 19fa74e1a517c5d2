import {
  MissingTopicError,
  type PartitionOffsets,
  type Position,
  type TopicDescription,
  type TopicPartition,
  type TopicSpec,
} from '../service/topics/log.js';
import { type Apis, byTopic, groupBy } from './apis.js';
import type { Cluster } from './cluster.js';
import type { Connection } from './connection.js';
import { errorFromCode, TransientError } from './errors.js';
import { EARLIEST, LATEST, type ListOffsets, offsetLister, READ_COMMITTED, READ_UNCOMMITTED } from './list-offsets.js';
import type { Pool } from './pool.js';

const TOPIC_RESOURCE = 2;
const TOPIC_ALREADY_EXISTS = 36;
const GROUP_ID_NOT_FOUND = 69;
const BROKER_DEFAULT = -1;

/** Topics, offsets and groups. */
export class Admin {
  private readonly pool: Pool;
  /** A leader answers a deletion only once its followers have deleted too, and offsets must not wait behind that. */
  private readonly deletions: Pool;

  constructor(private readonly cluster: Cluster) {
    this.pool = cluster.openPool();
    this.deletions = cluster.openPool();
  }

  describeTopic(name: string): Promise<TopicDescription | undefined> {
    return this.pool.retry(async () => {
      const found = await this.cluster.describe(name);
      if (!found) return undefined;
      const { id, partitionMetadata: partitions } = found;
      return this.cluster.askAny(`describe the configuration of topic ${name}`, async (connection, call) => {
        const resource = { type: TOPIC_RESOURCE, name };
        const { resources } = await connection.call('DescribeConfigs', { resources: [resource] }, call);
        const entries = resources[0]!.configEntries.filter(({ configValue }) => configValue !== null);
        return {
          name,
          id,
          partitions: partitions.length,
          replicationFactor: partitions[0]!.replicas.length,
          config: Object.fromEntries(entries.map(({ configName, configValue }) => [configName, configValue!])),
        };
      });
    });
  }

  async createTopic(spec: TopicSpec): Promise<void> {
    const { name } = spec;
    await this.askForTopic(spec, { validateOnly: false });
    await this.pool.retry(async () => {
      if (!(await this.cluster.partitions(name))) throw new TransientError(`topic ${name} has not appeared yet`);
    });
    // Only a leader that is ready answers this.
    await this.offsets(name);
  }

  askForTopic(spec: TopicSpec, { validateOnly }: { validateOnly: boolean }): Promise<void> {
    const { name, partitions, replicationFactor = BROKER_DEFAULT, config } = spec;
    const configEntries = Object.entries(config).map(([name, value]) => ({ name, value }));
    const request = {
      timeout: this.cluster.options.requestTimeoutMs,
      validateOnly,
      topics: [{ topic: name, numPartitions: partitions, replicationFactor, configEntries }],
    };
    const action = `create topic ${name}`;
    return this.pool.retry(async () => {
      // Looking first means that a topic made beforehand needs no right to create it.
      if (await this.cluster.partitions(name)) return;
      const { topicErrors } = await this.controller().call('CreateTopics', request, { action, unchecked: true });
      const { errorCode, errorMessage } = topicErrors[0]!;
      if (errorCode !== 0 && errorCode !== TOPIC_ALREADY_EXISTS) throw errorFromCode(errorCode, action, errorMessage);
    });
  }

  deleteTopic(name: string): Promise<void> {
    const request = { topics: [name], timeout: this.cluster.options.requestTimeoutMs };
    let accepted = false;
    return this.pool.retry(async () => {
      if (!(await this.cluster.partitions(name))) return;
      if (!accepted) await this.controller().call('DeleteTopics', request, { action: `delete topic ${name}` });
      accepted = true;
      throw new TransientError(`topic ${name} is still being deleted`);
    });
  }

  async deleteRecords(positions: readonly Position[]): Promise<void> {
    const timeout = Math.ceil(this.cluster.options.requestTimeoutMs / 2);
    await this.atLeaders(this.deletions, positions, async (connection, share) => {
      const action = `delete records of topic ${share[0]!.topic}`;
      const request = { topics: byTopic(share), timeout };
      const { topics } = await connection.call('DeleteRecords', request, { action, unchecked: true });
      const failed = topics.flatMap(({ partitions }) => partitions).find(({ errorCode }) => errorCode !== 0);
      if (failed) throw errorFromCode(failed.errorCode, action);
    });
  }

  offsets(topic: string): Promise<PartitionOffsets[]> {
    return this.askLeaders(topic, async (list, partitions) => {
      // In this order, so that they rise even while the topic is written to.
      const starts = await list(EARLIEST, READ_UNCOMMITTED);
      const ends = await list(LATEST, READ_COMMITTED);
      const highWatermarks = await list(LATEST, READ_UNCOMMITTED);
      return partitions.map((partition) => ({
        partition,
        start: starts.get(partition)!,
        end: ends.get(partition)!,
        highWatermark: highWatermarks.get(partition)!,
      }));
    });
  }

  offsetsAt(topic: string, time: number): Promise<Position[]> {
    return this.askLeaders(topic, async (list, partitions) => {
      // The ends come first, so that a record that arrives in between is not passed over.
      const ends = await list(LATEST, READ_COMMITTED);
      const found = await list(Math.max(0, time), READ_COMMITTED);
      return partitions.map((partition) => {
        const offset = found.get(partition)!;
        return { topic, partition, offset: offset < 0 ? ends.get(partition)! : offset };
      });
    });
  }

  async committed(groupId: string, topic: string): Promise<Position[]> {
    const partitions = await this.pool.retry(() => this.cluster.partitions(topic));
    if (!partitions) return [];
    const topics = [{ topic, partitions: partitions.map(({ partitionId }) => ({ partition: partitionId })) }];
    const { responses } = await this.askGroup(groupId, 'OffsetFetch', { groupId, topics }, 'read the offsets of');
    return responses
      .flatMap((response) => response.partitions)
      .map(({ partition, offset }) => ({ topic, partition, offset: Number(offset) }))
      .filter(({ offset }) => offset >= 0)
      .sort((a, b) => a.partition - b.partition);
  }

  async members(groupId: string): Promise<string[]> {
    const { groups } = await this.askGroup(groupId, 'DescribeGroups', { groupIds: [groupId] }, 'describe');
    return groups.flatMap((group) => group.members.map((member) => member.clientId));
  }

  deleteGroup(groupId: string): Promise<void> {
    const action = `delete group ${groupId}`;
    return this.atGroup(groupId, async (connection) => {
      const { results } = await connection.call('DeleteGroups', [groupId], { action });
      const { errorCode } = results[0]!;
      if (errorCode !== 0 && errorCode !== GROUP_ID_NOT_FOUND) throw errorFromCode(errorCode, action);
    });
  }

  private askLeaders<Found extends { partition: number }>(
    topic: string,
    ask: (list: ListOffsets, partitions: number[]) => Promise<Found[]>,
  ): Promise<Found[]> {
    return this.pool.retry(async () => {
      const found = await this.atLeaders(this.pool, await this.partitionsOf(topic), (connection, share) => {
        const partitions = share.map(({ partition }) => partition);
        return ask(offsetLister(connection, topic, partitions), partitions);
      });
      return found.flat().sort((a, b) => a.partition - b.partition);
    });
  }

  /** One attempt at each leader, with its share of the places. */
  private async atLeaders<Place extends TopicPartition, Answer>(
    pool: Pool,
    places: readonly Place[],
    ask: (connection: Connection, share: Place[]) => Promise<Answer>,
  ): Promise<Answer[]> {
    for (const place of places) await this.cluster.leader(place);
    const shares = groupBy(places, (place) => this.cluster.leaders.address(place) ?? '');
    return Promise.all(
      [...shares.values()].map((share) =>
        this.cluster.atLeader(pool, share[0]!, (connection) => ask(connection, share)),
      ),
    );
  }

  private async partitionsOf(topic: string) {
    const partitions = await this.cluster.partitions(topic);
    if (!partitions) throw new MissingTopicError({ topic, partition: 0 });
    return partitions.map(({ partitionId }) => ({ topic, partition: partitionId }));
  }

  private controller(): Connection {
    if (!this.cluster.controller) throw new TransientError('the cluster has no controller');
    return this.pool.to(this.cluster.controller);
  }

  private askGroup<Name extends keyof Apis>(groupId: string, api: Name, request: Apis[Name]['request'], verb: string) {
    return this.atGroup(groupId, (connection) => connection.call(api, request, { action: `${verb} group ${groupId}` }));
  }

  private atGroup<T>(id: string, ask: (connection: Connection) => Promise<T>): Promise<T> {
    return this.pool.retry(() => this.cluster.atCoordinator(this.pool, { kind: 'group', id }, ask));
  }
}
