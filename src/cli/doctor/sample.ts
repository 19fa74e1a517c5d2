import type { Element } from '../../core/element.js';
import { Engine } from '../../core/engine.js';
import { RecordError } from '../../core/errors.js';
import type { Problem } from '../../core/problem.js';
import { isSelf } from '../../core/sample/self.js';
import type { Decoded, MessageDecoder } from '../../records/messages/message-decoder.js';
import {
  RegistryAccessError,
  RegistryUnavailableError,
  SchemaWithheldError,
} from '../../records/messages/registry/errors.js';
import type { SchemaKey } from '../../records/messages/registry/framing.js';
import { unreadableLetter } from '../../service/formats/dead-letter.js';
import type { Batch, Log, Position } from '../../service/topics/log.js';
import { bothEnds, type Range, rangesOf, readRanges } from '../../service/topics/read-ranges.js';

const NEXT_RECORDS = 50;

/** Records with one kind of fault. */
export interface Alike<Fault> {
  count: number;
  readonly error: Fault;
  readonly first: Position;
}

/** Between the two ends come the records that the members read next, since that is where they may be waiting. */
function stretches(ranges: readonly Range[], committed: readonly Position[]): Range[][] {
  const [oldest, newest] = bothEnds(ranges) as [Range[], Range[]];
  const unread = oldest.map((range, index) => {
    const next = committed.find(({ partition }) => partition === range.partition)?.offset ?? -Infinity;
    const { start, end } = newest[index]!;
    return { ...range, start: Math.max(range.end, next), end: Math.min(start, end, next + NEXT_RECORDS) };
  });
  return [oldest, unread, newest];
}

function tally<Key, Fault>(kinds: Map<Key, Alike<Fault>>, key: Key, error: Fault, first: Position): void {
  if (!kinds.has(key)) kinds.set(key, { count: 0, error, first });
  kinds.get(key)!.count++;
}

/** Throws a RecordError if the group's engine would not take the record. */
export type TryOn = (engine: Engine, element: Element) => unknown;

/** Some faults, such as a vector of another length, show only beside a stored element, or in a sample. */
const asElement: TryOn = (engine, element) =>
  engine.stats().storedElements === 0 || isSelf(engine.problem.objective)
    ? engine.offerElement(element)
    : engine.mayStore(element);

/** What a member would make of some of a topic's records. */
export class Sample {
  total = 0;
  usable = 0;
  /** Deletes, tombstones and truncates. */
  deletes = 0;
  /** The first of the usable ones. */
  first: Element | undefined;
  hasWeights = false;
  hasTruncates = false;
  /** True if a record tells its position in a database's log. */
  isFromDebezium = false;
  /** By the error's code. */
  readonly refusals = new Map<string, Alike<RecordError>>();
  /** By schema, or under "all" once the registry itself has failed. */
  readonly waits = new Map<SchemaKey, Alike<Error>>();
  readonly groups = new Map<string, { engine: Engine; ids: Set<string> }>();
  repeated = { count: 0, id: '' };
  /** By id, the partition that it was first seen in. */
  readonly homes = new Map<string, number>();
  /** An id that was seen in two partitions. */
  scattered: { id: string; partitions: [number, number] } | undefined;

  /** The decoder has no screen, so that it turns no element down. */
  constructor(
    private readonly problem: Problem,
    readonly decoder: MessageDecoder,
    private readonly tryOn = asElement,
  ) {}

  async take(log: Log, topic: string, applicationId: string): Promise<void> {
    for (const ranges of stretches(await rangesOf(log, topic), await log.committed(applicationId, topic))) {
      for await (const batch of readRanges(log, ranges)) await this.read(batch);
    }
  }

  private async read(batch: Batch): Promise<void> {
    const { topic, partition, records } = batch;
    for (const unreadable of batch.unreadable) {
      const { error, source } = unreadableLetter(batch, unreadable);
      tally(this.refusals, error.code, error, source);
      this.total++;
    }
    for (; records.next(); this.total++) {
      const place = { topic, partition, offset: records.offset };
      let decoded = this.decoder.decode(records);
      while (decoded.kind === 'needs-schema' && (await this.load(decoded, place))) {
        decoded = this.decoder.decode(records);
      }
      this.hasTruncates ||= decoded.kind === 'truncate';
      this.isFromDebezium ||= this.decoder.positionOf(records) !== undefined;
      try {
        if (decoded.kind === 'error') throw decoded.error;
        if (decoded.kind === 'element') this.accept(decoded.group, decoded.element, partition);
        if (decoded.kind === 'delete') this.noteHome(decoded.id, partition);
        if ((decoded.kind === 'delete' && !decoded.filtered) || decoded.kind === 'truncate') this.deletes++;
      } catch (error) {
        if (!(error instanceof RecordError)) throw error;
        tally(this.refusals, error.code, error, place);
      }
    }
  }

  /** False if a member could not get past the record. What has failed is not asked for again. */
  private async load({ key, load }: Extract<Decoded, { kind: 'needs-schema' }>, place: Position): Promise<boolean> {
    const failed = this.waits.get(key) ?? this.waits.get('all');
    try {
      if (failed) failed.count++;
      else await load();
      return !failed;
    } catch (error) {
      if (!(error instanceof RegistryUnavailableError || error instanceof RegistryAccessError)) throw error;
      tally(this.waits, error instanceof SchemaWithheldError ? key : 'all', error, place);
      return false;
    }
  }

  private accept(name: string, element: Element, partition: number): void {
    const group = this.groups.get(name) ?? { engine: new Engine(this.problem, { autoRefresh: false }), ids: new Set() };
    this.tryOn(group.engine, element);
    this.first ??= element;
    if (group.ids.has(element.id)) this.repeated = { count: this.repeated.count + 1, id: element.id };
    group.ids.add(element.id);
    this.groups.set(name, group);
    this.noteHome(element.id, partition);
    this.hasWeights ||= element.weight !== 1;
    this.usable++;
  }

  private noteHome(id: string, partition: number): void {
    const home = this.homes.get(id) ?? partition;
    this.homes.set(id, home);
    if (home !== partition) this.scattered ??= { id, partitions: [home, partition] };
  }
}
