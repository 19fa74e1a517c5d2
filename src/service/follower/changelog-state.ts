import type { OwnWrites } from '../topics/own-writes.js';
import { FormatError, NewerFormatError, START_OVER, StateLostError } from '../runtime/errors.js';
import {
  type ChangelogEntry,
  changeOf,
  decodeEntry,
  type ElementChange,
  type Gap,
  type Manifest,
  type Progress,
} from '../formats/changelog.js';
import { changeInPlace } from '../formats/in-place.js';
import { type Batch, messageIn, type Position } from '../topics/log.js';
import { GroupState, type SavedGroup } from './group-state.js';

export interface SavedPartition {
  readonly progress: Progress;
  readonly groups: ReadonlyMap<string, SavedGroup>;
}

function put<Key, Value>(map: Map<Key, Value>, key: Key, value: Value | null): void {
  if (value === null) map.delete(key);
  else map.set(key, value);
}

export function unreadableRecord({ topic, partition, offset }: Position, error: FormatError): StateLostError {
  const advice =
    error instanceof NewerFormatError ? 'Upgrade this member' : `Only streamcover may write there. ${START_OVER}`;
  const place = `offset ${offset} in partition ${partition} of ${topic}`;
  return new StateLostError(`cannot read ${place}: ${error.message}. ${advice}`, { cause: error });
}

/** Throws if a batch of one of the service's own topics has a hole. */
export function checkReadable({ topic, partition, unreadable: [first] }: Batch): void {
  if (first) throw unreadableRecord({ topic, partition, offset: first.firstOffset }, new FormatError(first.reason));
}

/** The latest value of each changelog key. No record depends on another, so their order does not matter. */
export class ChangelogState {
  readonly groups = new Map<string, GroupState>();
  /** By changelog partition. */
  readonly manifests = new Map<number, Manifest>();
  readonly progress = new Map<number, Progress>();
  /** The partitions that hold any record. */
  readonly written = new Set<number>();
  /** By input partition. */
  readonly checkpoints = new Map<number, { readonly offset: number }>();
  readonly gaps = new Map<number, Gap>();
  /** The groups whose replicas are behind their records. */
  readonly changed = new Set<GroupState>();

  /** Yields after each record. */
  *applyBatch(batch: Batch, ownWrites?: OwnWrites<ElementChange>): Generator<void, void, void> {
    const { topic, partition, records } = batch;
    checkReadable(batch);
    while (records.next()) {
      try {
        const change = ownWrites?.take(partition, records) ?? changeInPlace(records);
        if (change) this.applyChange(partition, change);
        else this.apply(partition, decodeEntry(messageIn(records)));
      } catch (error) {
        throw error instanceof FormatError
          ? unreadableRecord({ topic, partition, offset: records.offset }, error)
          : error;
      }
      yield;
    }
  }

  apply(partition: number, { kind, key, value }: ChangelogEntry): void {
    this.written.add(partition);
    switch (kind) {
      case 'manifest':
        return put(this.manifests, partition, value);
      case 'progress':
        return put(this.progress, partition, value);
      case 'checkpoint':
        return put(this.checkpoints, key[0], value);
      case 'gap':
        return put(this.gaps, key[0], value);
      case 'group':
        this.changing(key[0], partition).header = value ?? undefined;
        return;
      case 'guess':
        return put(this.changing(key[0], partition).guesses, key[1], value);
      case 'answers':
        return put(this.changing(key[0], partition).blocks, key[1], value);
      case 'element':
        return this.applyChange(partition, changeOf(key, value));
    }
  }

  /** A copy that later records leave alone, or undefined if the partition's records do not add up. */
  snapshot(partition: number): SavedPartition | undefined {
    const groups = new Map<string, SavedGroup>();
    for (const group of this.groups.values()) {
      if (group.partition !== partition) continue;
      const saved = group.snapshot();
      if (!saved) return undefined;
      groups.set(group.name, saved);
    }
    const progress = this.progress.get(partition);
    return progress?.groups === groups.size ? { progress, groups } : undefined;
  }

  private applyChange(partition: number, { group, id, element }: ElementChange): void {
    this.written.add(partition);
    this.changing(group, partition).setElement(id, element);
  }

  private changing(name: string, partition: number): GroupState {
    let group = this.groups.get(name);
    if (!group) this.groups.set(name, (group = new GroupState(name, partition)));
    this.changed.add(group);
    return group;
  }
}
