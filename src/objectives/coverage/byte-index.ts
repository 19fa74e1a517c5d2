const encoder = new TextEncoder();
/** Each bucket holds an item's number, its hash, and its name's start and length in the arena. */
const BUCKET = 4;

/** A name of up to four bytes is its own hash, so it needs no comparing. Longer ones go through FNV-1a. */
function hashOf(bytes: Uint8Array, start: number, end: number): number {
  let hash = 0;
  if (end - start <= 4) for (let at = start; at < end; at++) hash = (hash << 8) | bytes[at]!;
  else for (let at = start; at < end; at++) hash = Math.imul(hash ^ bytes[at]!, 0x01000193);
  return hash;
}

/** Finds an item's number from the UTF-8 bytes of its name, without making a string. */
export class ByteIndex {
  private buckets = new Int32Array(1024 * BUCKET);
  private shift = 22;
  private size = 0;
  private arena = new Uint8Array(4096);
  private arenaEnd = 0;

  /** 0 for a name that was never added. */
  find(bytes: Uint8Array, start: number, end: number): number {
    const { buckets, arena } = this;
    const hash = hashOf(bytes, start, end);
    const length = end - start;
    for (let at = this.home(hash); ; at = (at + BUCKET) & (buckets.length - 1)) {
      const item = buckets[at]!;
      if (item === 0) return 0;
      if (buckets[at + 1] !== hash || buckets[at + 3] !== length) continue;
      if (length <= 4) return item;
      const name = buckets[at + 2]!;
      let same = 0;
      while (same < length && arena[name + same] === bytes[start + same]) same++;
      if (same === length) return item;
    }
  }

  /** `item` must be above 0. */
  add(name: string, item: number): void {
    // A lone surrogate has no UTF-8 form, and would pass for U+FFFD.
    if (/\p{Surrogate}/u.test(name)) return;
    const start = this.arenaEnd;
    if (start + name.length * 3 > this.arena.length) {
      const arena = new Uint8Array(2 * (start + name.length * 3));
      arena.set(this.arena);
      this.arena = arena;
    }
    const { written } = encoder.encodeInto(name, this.arena.subarray(start));
    this.arenaEnd += written;
    if (++this.size * 2 * BUCKET > this.buckets.length) this.grow();
    this.insert([item, hashOf(this.arena, start, this.arenaEnd), start, written]);
  }

  private home(hash: number): number {
    return (Math.imul(hash, 0x9e3779b1) >>> this.shift) * BUCKET;
  }

  private insert(bucket: ArrayLike<number>): void {
    let at = this.home(bucket[1]!);
    while (this.buckets[at] !== 0) at = (at + BUCKET) & (this.buckets.length - 1);
    this.buckets.set(bucket, at);
  }

  private grow(): void {
    const old = this.buckets;
    this.buckets = new Int32Array(old.length * 2);
    this.shift--;
    for (let at = 0; at < old.length; at += BUCKET) if (old[at] !== 0) this.insert(old.subarray(at, at + BUCKET));
  }
}
