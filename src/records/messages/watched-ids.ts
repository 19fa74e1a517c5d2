const FIRST_SLOTS = 1024;
/** With so few slots in use, most ids that are not watched meet an empty one at once. */
const SLOTS_PER_ID = 8;
const MIXER = 0x9e3779b1 | 0;

/** Never 0, which marks an empty slot. */
function hashOf(bytes: Uint8Array, start: number, end: number): number {
  let hash = end - start;
  let at = start;
  for (; at <= end - 4; at += 4) {
    const word = bytes[at]! | (bytes[at + 1]! << 8) | (bytes[at + 2]! << 16) | (bytes[at + 3]! << 24);
    hash = Math.imul(hash ^ word, MIXER);
    hash ^= hash >>> 15;
  }
  let rest = 0;
  for (; at < end; at++) rest = (rest << 8) | bytes[at]!;
  return Math.imul(hash ^ rest, MIXER) | 1;
}

function hashOfText(id: string): number {
  const bytes = Buffer.from(id);
  return hashOf(bytes, 0, bytes.length);
}

/** What a fast path asks about each id that it reads: `mayHave` if it has the id's bytes, and else `has`. */
export type IdWatch = Pick<WatchedIds, 'mayHave' | 'has'>;

/** The ids whose messages must never be turned down. An id stays until it is deleted as often as it was added. */
export class WatchedIds {
  private readonly counts = new Map<string, number>();
  /** One hash for each id, by linear probing from the slot that its high bits name. */
  private slots = new Int32Array(FIRST_SLOTS);
  private shift = Math.clz32(FIRST_SLOTS - 1);

  /** The number of different ids. */
  get size(): number {
    return this.counts.size;
  }

  has(id: string): boolean {
    return this.counts.has(id);
  }

  add(id: string): void {
    const count = this.counts.get(id) ?? 0;
    this.counts.set(id, count + 1);
    if (count > 0) return;
    if (this.size * SLOTS_PER_ID > this.slots.length) this.grow();
    this.place(hashOfText(id));
  }

  /** Undoes one `add`. False if the id was not there. */
  delete(id: string): boolean {
    const count = this.counts.get(id);
    if (count === undefined) return false;
    if (count > 1) {
      this.counts.set(id, count - 1);
    } else {
      this.counts.delete(id);
      this.vacate(this.find(hashOfText(id)));
    }
    return true;
  }

  /** False only if the id with these UTF-8 bytes is not watched. It makes no string, and is very seldom true in vain. */
  mayHave(bytes: Uint8Array, start: number, end: number): boolean {
    return this.slots[this.find(hashOf(bytes, start, end))] !== 0;
  }

  /** The slot that holds the hash, or else the empty one that ends its run. */
  private find(hash: number): number {
    const { slots } = this;
    let slot = hash >>> this.shift;
    while (slots[slot] !== 0 && slots[slot] !== hash) slot = (slot + 1) & (slots.length - 1);
    return slot;
  }

  private place(hash: number): void {
    const { slots } = this;
    let slot = hash >>> this.shift;
    while (slots[slot] !== 0) slot = (slot + 1) & (slots.length - 1);
    slots[slot] = hash;
  }

  /** The rest of the run is placed again, since a search would stop at the gap. */
  private vacate(slot: number): void {
    const { slots } = this;
    slots[slot] = 0;
    while (slots[(slot = (slot + 1) & (slots.length - 1))] !== 0) {
      const hash = slots[slot]!;
      slots[slot] = 0;
      this.place(hash);
    }
  }

  private grow(): void {
    const former = this.slots;
    this.slots = new Int32Array(2 * former.length);
    this.shift--;
    for (const hash of former) if (hash !== 0) this.place(hash);
  }
}
