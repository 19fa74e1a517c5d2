import { isUtf8 } from 'node:buffer';
import { hash } from 'node:crypto';
import { addressed, type OutgoingRecord } from '../topics/log.js';
import { partitionOf } from '../topics/partitioner.js';
import type { Keys } from './keys.js';

/** Where a transaction's table records go. Once it is full, the rest waits for the next. */
export interface Outlet {
  readonly isFull: boolean;
  add(record: OutgoingRecord): void;
}

/** A key's last record in one partition. */
export interface Found {
  readonly key: Buffer;
  readonly partition: number;
  /** Null for a tombstone. */
  readonly digest: string | null;
}

/** A null value deletes the id. */
export type Entry = readonly [id: string, value: string | null];

const KEYS_PER_STEP = 256;

export const digestOf = (value: string | Buffer): string => hash('sha1', value, 'base64');

/** What a compacted topic holds for the groups of one solver, so that only what differs is written. */
export class Table {
  /** By group and key. */
  private readonly digests = new Map<string, Map<string, string>>();
  /**
   * The keys that lie in another partition than their hash gives, since partitions were added. They stay there, for a
   * reader could take a tombstone in the old one for the later record.
   */
  private readonly places = new Map<string, number>();
  /** Records that no answer can have, and second copies of a key. */
  private readonly strays: Found[] = [];

  constructor(
    private readonly topic: { readonly name: string; readonly partitions: number },
    private readonly keys: Keys,
  ) {}

  /** Learns of a record that was there at the takeover. */
  adopt(found: Found): void {
    const { partition, digest } = found;
    const key = found.key.toString();
    const group = isUtf8(found.key) ? this.keys.groupOf(key) : undefined;
    if (group === undefined || this.digests.get(group)?.has(key)) {
      if (digest === null) return;
      this.strays.push(found);
      // The copy that stays is written again, for those who read the tombstone.
      if (group !== undefined) this.heldBy(group).set(key, '');
      return;
    }
    if (digest !== null) this.heldBy(group).set(key, digest);
    if (partition === partitionOf(found.key, this.topic.partitions)) this.places.delete(key);
    else this.places.set(key, partition);
  }

  has(group: string, id?: string): boolean {
    const held = this.digests.get(group);
    return id === undefined ? Boolean(held?.size) : (held?.has(this.keys.keyOf(group, id)) ?? false);
  }

  /** Makes the group's keys those of `entries`, or with `keepsOthers` only adds them. False if the outlet filled up. */
  *write(
    outlet: Outlet,
    group: string,
    entries: Iterable<Entry>,
    { keepsOthers = false } = {},
  ): Generator<void, boolean> {
    const held = this.heldBy(group);
    const others = new Set(keepsOthers ? [] : held.keys());
    let count = 0;
    for (const [id, value] of entries) {
      const key = this.keys.keyOf(group, id);
      others.delete(key);
      if (!this.put(outlet, held, key, value)) return false;
      if (++count % KEYS_PER_STEP === 0) yield;
    }
    for (const key of others) {
      if (!this.put(outlet, held, key, null)) return false;
      if (++count % KEYS_PER_STEP === 0) yield;
    }
    return true;
  }

  /** Deletes the strays, and the keys of every group that is gone. False if the outlet filled up. */
  *sweep(outlet: Outlet, exists: (group: string) => boolean): Generator<void, boolean> {
    while (this.strays.length > 0) {
      if (outlet.isFull) return false;
      const { key, partition } = this.strays.pop()!;
      outlet.add(addressed(this.topic.name, partition, { key, value: null }));
    }
    for (const group of this.digests.keys()) {
      if (exists(group)) continue;
      if (!(yield* this.write(outlet, group, []))) return false;
      this.digests.delete(group);
    }
    return true;
  }

  private put(outlet: Outlet, held: Map<string, string>, text: string, value: string | null): boolean {
    const digest = value === null ? undefined : digestOf(value);
    if (digest === held.get(text)) return true;
    if (outlet.isFull) return false;
    if (digest === undefined) held.delete(text);
    else held.set(text, digest);
    const key = Buffer.from(text);
    const partition = this.places.get(text) ?? partitionOf(key, this.topic.partitions);
    outlet.add(addressed(this.topic.name, partition, { key, value: value === null ? null : Buffer.from(value) }));
    return true;
  }

  private heldBy(group: string): Map<string, string> {
    if (!this.digests.has(group)) this.digests.set(group, new Map());
    return this.digests.get(group)!;
  }
}
