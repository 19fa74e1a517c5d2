import {
  type Batch,
  FencedError,
  type GroupOffsets,
  type Message,
  MissingTopicError,
  OffsetOutOfRangeError,
  type OutgoingRecord,
  type Position,
  RecordTooLargeError,
  type TopicPartition,
  type TopicSpec,
} from '../../../src/service/topics/log.js';
import { cursorOver } from './cursor.js';

export interface Transaction {
  state: 'open' | 'committed' | 'aborted';
  readonly partitions: Set<Partition>;
}

export interface Entry extends Message {
  readonly offset: number;
  readonly timestamp: number;
  readonly transaction?: Transaction;
}

const isVisible = ({ transaction }: Entry) => !transaction || transaction.state === 'committed';

export class Partition {
  entries: Entry[] = [];
  /** With those that compaction has taken. */
  private readonly written: Entry[] = [];
  start = 0;
  highWatermark = 0;
  /** The first offset of each open transaction. */
  readonly open = new Map<Transaction, number>();

  /** The last stable offset. */
  get end() {
    return Math.min(this.highWatermark, ...this.open.values());
  }

  get history() {
    return this.written.filter(isVisible);
  }

  add(entry: Entry) {
    this.entries.push(entry);
    this.written.push(entry);
  }

  /** Cleans below `upTo`, and drops the tombstones there that are older than `tombstonesBefore`. */
  compact(upTo = Infinity, tombstonesBefore = Infinity) {
    const limit = Math.min(upTo, this.end);
    const old = this.entries.filter((entry) => entry.offset < limit && isVisible(entry));
    const latest = new Set(new Map(old.map((entry) => [entry.key?.toString('latin1'), entry])).values());
    const isKept = (entry: Entry) => latest.has(entry) && (entry.value !== null || entry.timestamp >= tombstonesBefore);
    this.entries = this.entries.filter((entry) => entry.offset >= limit || isKept(entry));
  }

  deleteBefore(offset: number) {
    this.start = offset;
    this.entries = this.entries.filter((entry) => entry.offset >= offset);
  }
}

/** What Kafka stores, with no time or network: topics, transactions and group offsets. */
export class Broker {
  readonly topics = new Map<string, { id: string; config: Record<string, string>; partitions: Partition[] }>();
  groupOffsets: (Position & { group: string })[] = [];
  /** Called when there is more to read. */
  readonly watchers = new Set<() => void>();
  private readonly producers = new Map<string, { epoch: number; open?: Transaction }>();
  private readonly creations: string[] = [];

  constructor(private readonly now = () => 0) {}

  createTopic({ name, partitions, config }: TopicSpec) {
    if (this.topics.has(name)) return;
    this.creations.push(name);
    this.topics.set(name, {
      id: `${name}#${this.creations.filter((created) => created === name).length}`,
      config: { 'cleanup.policy': 'delete', 'max.message.bytes': '1048588', ...config },
      partitions: Array.from({ length: partitions }, () => new Partition()),
    });
  }

  deleteTopic(name: string) {
    this.topics.delete(name);
    this.groupOffsets = this.groupOffsets.filter(({ topic }) => topic !== name);
    this.notify();
  }

  deleteRecords(positions: readonly Position[]) {
    for (const position of positions) {
      const partition = this.partition(position);
      if (position.offset > partition.highWatermark) throw new OffsetOutOfRangeError(position);
      partition.deleteBefore(Math.max(partition.start, position.offset));
    }
    this.notify();
  }

  describeTopic(name: string) {
    const topic = this.topics.get(name);
    return topic && { ...topic, name, partitions: topic.partitions.length, replicationFactor: 1 };
  }

  partition(place: TopicPartition) {
    const partition = this.topics.get(place.topic)?.partitions[place.partition];
    if (!partition) throw new MissingTopicError(place);
    return partition;
  }

  offsets(topic: string) {
    this.partition({ topic, partition: 0 });
    const { partitions } = this.topics.get(topic)!;
    return partitions.map(({ start, end, highWatermark }, partition) => ({ partition, start, end, highWatermark }));
  }

  offsetsAt(topic: string, time: number) {
    return this.offsets(topic).map(({ partition, end }) => {
      const first = this.partition({ topic, partition }).entries.find(({ timestamp }) => timestamp >= time);
      return { topic, partition, offset: Math.min(first?.offset ?? end, end) };
    });
  }

  append(records: readonly OutgoingRecord[], transaction?: Transaction) {
    for (const record of records) {
      const partition = this.partition(record);
      const { key, value, headers = [] } = record;
      const size = [key, value, ...headers.flatMap((header) => [header.key, header.value])].reduce(
        (sum, part) => sum + Buffer.byteLength(part ?? ''),
        100,
      );
      if (size > Number(this.topics.get(record.topic)!.config['max.message.bytes'])) {
        throw new RecordTooLargeError(`a record of ${size} bytes is too large for ${record.topic}`);
      }
      const offset = partition.highWatermark++;
      partition.add({ key, value, headers, offset, timestamp: this.now(), transaction });
      if (transaction && !partition.open.has(transaction)) partition.open.set(transaction, offset);
      transaction?.partitions.add(partition);
    }
    this.notify();
  }

  /** Undefined if there is nothing new. `pastOpen` looks beyond open transactions, as no client can. */
  fetch(position: Position, maxRecords = Infinity, pastOpen = false): Batch | undefined {
    const partition = this.partition(position);
    const { offset } = position;
    if (offset < partition.start || offset > partition.highWatermark) throw new OffsetOutOfRangeError(position);
    const endOffset = pastOpen ? partition.highWatermark : partition.end;
    if (offset >= endOffset) return undefined;
    const due = partition.entries.filter((entry) => entry.offset >= offset && entry.offset < endOffset);
    const taken = due.slice(0, maxRecords);
    const bytes = taken.reduce((sum, { key, value }) => sum + (key?.length ?? 0) + (value?.length ?? 0), 0);
    const records = cursorOver(taken.filter(isVisible));
    return { ...position, records, nextOffset: due[maxRecords]?.offset ?? endOffset, endOffset, bytes, unreadable: [] };
  }

  committed(group: string, topic: string): Position[] {
    return this.groupOffsets.filter((saved) => saved.group === group && saved.topic === topic);
  }

  commitOffsets({ group, positions }: GroupOffsets) {
    for (const { topic, partition, offset } of positions) {
      this.groupOffsets = this.groupOffsets
        .filter((saved) => saved.group !== group || saved.topic !== topic || saved.partition !== partition)
        .concat({ group, topic, partition, offset });
    }
  }

  /** Aborts what the id has open, and returns its new epoch. */
  fence(id: string) {
    const former = this.producers.get(id);
    if (former?.open) this.settle(former.open, 'aborted');
    const epoch = (former?.epoch ?? 0) + 1;
    this.producers.set(id, { epoch });
    return epoch;
  }

  transactionOf(id: string, epoch: number) {
    const producer = this.producers.get(id)!;
    if (producer.epoch !== epoch) throw new FencedError(`${id} has a later owner`);
    if (producer.open?.state !== 'open') producer.open = { state: 'open', partitions: new Set() };
    return producer.open;
  }

  /** The marker takes an offset in each partition. */
  settle(transaction: Transaction, state: 'committed' | 'aborted') {
    if (transaction.state !== 'open') return;
    transaction.state = state;
    for (const partition of transaction.partitions) {
      partition.open.delete(transaction);
      partition.highWatermark++;
    }
    this.notify();
  }

  private notify() {
    for (const watcher of [...this.watchers]) watcher();
  }
}
