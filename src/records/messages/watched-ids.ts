import { hashOf } from './text-cache.js';

function changeCount<Key>(counts: Map<Key, number>, key: Key, change: number): void {
  const count = (counts.get(key) ?? 0) + change;
  if (count > 0) counts.set(key, count);
  else counts.delete(key);
}

/** What a fast path asks about each id that it reads: `mayHave` if it has the id's bytes, and else `has`. */
export type IdWatch = Pick<WatchedIds, 'mayHave' | 'has'>;

/** The ids whose messages must never be turned down. An id stays until it is deleted as often as it was added. */
export class WatchedIds {
  private readonly ids = new Map<string, number>();
  private readonly hashes = new Map<number, number>();

  has(id: string): boolean {
    return this.ids.has(id);
  }

  add(id: string): void {
    changeCount(this.ids, id, 1);
    changeCount(this.hashes, hashOf(Buffer.from(id)), 1);
  }

  /** Undoes one `add`. False if the id was not there. */
  delete(id: string): boolean {
    if (!this.has(id)) return false;
    changeCount(this.ids, id, -1);
    changeCount(this.hashes, hashOf(Buffer.from(id)), -1);
    return true;
  }

  /** `has` for an id's UTF-8 bytes. It seldom makes a string of one that is not watched. */
  mayHave(bytes: Buffer, start: number, end: number): boolean {
    return this.hashes.has(hashOf(bytes, start, end)) && this.has(bytes.toString('utf8', start, end));
  }
}
