import { StreamcoverError } from '../../core/errors.js';
import type { MessageHeader, MessageSpan } from '../../records/messages/message.js';

// What the service needs from Kafka. Offsets are plain numbers, which are exact up to 2^53.

export interface TopicPartition {
  readonly topic: string;
  readonly partition: number;
}

/** `offset` is the next one to read. */
export interface Position extends TopicPartition {
  readonly offset: number;
  /** Tells a reader that only the record here is wanted, so that it fetches as little as it can. */
  readonly isLone?: boolean;
}

export type Header = MessageHeader;

export interface Message {
  readonly key: Buffer | null;
  readonly value: Buffer | null;
  readonly headers?: readonly Header[];
}

export interface OutgoingRecord extends Message, TopicPartition {}

/** Gives every record the same shape, which a spread would not, and so keeps the writer's loops fast. */
export function addressed(topic: string, partition: number, { key, value, headers }: Message): OutgoingRecord {
  return { topic, partition, key, value, headers };
}

export interface LogRecord extends Message {
  readonly offset: number;
  readonly timestamp: number;
  readonly headers: readonly Header[];
}

/** Steps through committed records without making an object for each. Its fields hold until the next `next()`. */
export interface RecordCursor extends MessageSpan {
  next(): boolean;
  readonly offset: number;
  readonly timestamp: number;
  /** The value of the last header with this key, not copied. Undefined if there is none. */
  header?(key: Buffer): Buffer | null | undefined;
  /** The current record, copied so that it can be kept. */
  record(): LogRecord;
}

/** The current record's key and value, not copied: whoever keeps them keeps the whole batch. */
export function messageIn({ bytes, keyStart, keyLength, valueStart, valueLength }: RecordCursor): Message {
  return {
    key: keyLength < 0 ? null : bytes.subarray(keyStart, keyStart + keyLength),
    value: valueLength < 0 ? null : bytes.subarray(valueStart, valueStart + valueLength),
  };
}

export interface Batch extends TopicPartition {
  readonly records: RecordCursor;
  /** Where to read next. It steps past markers, aborted records and gaps, so it can move with no record. */
  readonly nextOffset: number;
  /** The last stable offset. */
  readonly endOffset: number;
  /** What it took to fetch, as the broker stores it. */
  readonly bytes: number;
  /** Record batches in this range that are corrupt or unpack past the limit. The cursor leaves them out. */
  readonly unreadable: readonly UnreadableBatch[];
  /** Says that nothing will look at the cursor's bytes again, so a later read may overwrite them. It need not be called. */
  readonly release?: () => void;
}

export interface UnreadableBatch {
  readonly firstOffset: number;
  readonly lastOffset: number;
  readonly reason: string;
  readonly tooLarge: boolean;
  readonly bytes: Buffer;
}

/** Reads with no group, on connections of its own, one call at a time. */
export interface Reader {
  /** Returns a batch for each partition that moved, or none after `maxWaitMs` or on `signal`. */
  read(positions: readonly Position[], maxWaitMs: number, signal?: AbortSignal): Promise<Batch[]>;
  close(): Promise<void>;
}

export interface PartitionOffsets {
  readonly partition: number;
  readonly start: number;
  /** The last stable offset. */
  readonly end: number;
  /** Above `end` while a transaction is open. */
  readonly highWatermark: number;
}

export interface TopicDescription {
  readonly name: string;
  /** Changes when the topic is deleted and made again. Undefined if the broker does not say. */
  readonly id: string | undefined;
  readonly partitions: number;
  readonly replicationFactor: number;
  readonly config: Readonly<Record<string, string>>;
}

export interface TopicSpec {
  readonly name: string;
  readonly partitions: number;
  /** The broker's default when undefined. */
  readonly replicationFactor?: number;
  readonly config: Readonly<Record<string, string>>;
}

/** After any error it is spent: close it, open another and reload. */
export interface TransactionalWriter {
  /** Writes the records in order, and the group's offsets, all or nothing. After an error either may have happened. */
  commit(records: readonly OutgoingRecord[], offsets?: GroupOffsets): Promise<void>;
  /** Aborts whatever a former writer with this id still has open in these partitions, though it was fenced. */
  abortLeftovers(topicPartitions: readonly TopicPartition[]): Promise<void>;
  close(): Promise<void>;
}

export interface GroupOffsets {
  readonly group: string;
  readonly positions: readonly Position[];
}

/** One generation of a group, as this member sees it. */
export interface Assignment {
  readonly partitions: readonly TopicPartition[];
  /** Commits under this generation. Throws a FencedError once it is over. */
  commit(positions: readonly Position[]): Promise<void>;
}

/** The calls never overlap, and each is awaited while heartbeats go on. */
export interface GroupListener {
  assigned(assignment: Assignment): Promise<void>;
  /** The generation is ending or lost: stop work and try to commit. Also called on `leave`. */
  revoked(): Promise<void>;
  /** An error that rejoining cannot fix. The membership is over. */
  failed(error: Error): void;
}

export interface Membership {
  leave(): Promise<void>;
}

/** What the brokers' quotas do to this client. Requests wait a throttle out by themselves. */
export interface Quota {
  /** For how long, in all, a broker has held back at least one connection. */
  readonly throttledSeconds: number;
  /** How fast one writer's records have got through lately. Infinite unless writes are being throttled. */
  readonly bytesPerSecond: number;
  /** What one transaction can carry at that rate, well within its timeout. */
  readonly transactionBytes: number;
}

export interface Log {
  readonly quota: Quota;
  /** Undefined if there is no such topic. */
  describeTopic(name: string): Promise<TopicDescription | undefined>;
  /** Returns once every partition has a leader. A topic that exists already is left as it is. */
  createTopic(spec: TopicSpec): Promise<void>;
  /** Throws what `createTopic` would, and creates nothing. A refusal of the spec is a UsageError. */
  rehearseTopic(spec: TopicSpec): Promise<void>;
  deleteTopic(name: string): Promise<void>;
  /** Deletes the records before each position. It tries once, and after an error some may be gone. */
  deleteRecords(positions: readonly Position[]): Promise<void>;
  offsets(topic: string): Promise<PartitionOffsets[]>;
  /** In each partition, the first record that is not older than `time`, or else the end. */
  offsetsAt(topic: string, time: number): Promise<Position[]>;
  /** Only the partitions that have a committed offset. */
  committed(group: string, topic: string): Promise<Position[]>;
  /** The client ids of the group's live members. */
  members(group: string): Promise<string[]>;
  deleteGroup(group: string): Promise<void>;
  createReader(): Reader;
  /** At least once, in order within a partition, acknowledged by all in-sync replicas. */
  append(records: readonly OutgoingRecord[]): Promise<void>;
  /** Returns once every former writer with this id is fenced and its open transaction is settled. */
  openWriter(transactionalId: string): Promise<TransactionalWriter>;
  /** Throws what opening these writers and writing to these topics would, were they all there. It fences nobody. */
  rehearseWriters(transactionalIds: readonly string[], topics: readonly string[]): Promise<void>;
  /** Throws what joining would, and leaves the group as it is. */
  rehearseJoin(group: string): Promise<void>;
  /** Joins in the background, and rejoins by itself after a rebalance, an outage or a change of partition count. */
  join(group: string, topics: readonly string[], listener: GroupListener): Membership;
  close(): Promise<void>;
}

/** Remedy: wait and try again. */
export class UnavailableError extends StreamcoverError {
  override readonly name: string = 'UnavailableError';
}

/** Remedy: give up the unsaved work, since another member may own it now. */
export class FencedError extends StreamcoverError {
  override readonly name: string = 'FencedError';
}

/** Remedy: stop. The credentials, an ACL or a certificate is wrong. */
export class AccessError extends StreamcoverError {
  override readonly name: string = 'AccessError';
}

/** The broker refused a record for its size. */
export class RecordTooLargeError extends StreamcoverError {
  override readonly name: string = 'RecordTooLargeError';
}

/** The topic or the partition does not exist, by fresh metadata. */
export class MissingTopicError extends StreamcoverError {
  override readonly name: string = 'MissingTopicError';

  constructor(readonly topicPartition: TopicPartition) {
    super(`topic ${topicPartition.topic} has no partition ${topicPartition.partition}`);
  }
}

/** The position is before the partition's start or past its end. The reader never resets by itself. */
export class OffsetOutOfRangeError extends StreamcoverError {
  override readonly name: string = 'OffsetOutOfRangeError';

  constructor(readonly position: Position) {
    super(`offset ${position.offset} is outside partition ${position.partition} of topic ${position.topic}`);
  }
}
