/** Gives small, dense numbers to keys for as long as something holds them. */
export class Slots<Key> {
  private readonly slotOf = new Map<Key, number>();
  private readonly keys: (Key | undefined)[] = [];
  private readonly holders: number[] = [];
  private readonly free: number[] = [];

  get size(): number {
    return this.slotOf.size;
  }

  /** Every slot is below this. */
  get end(): number {
    return this.keys.length;
  }

  find(key: Key): number | undefined {
    return this.slotOf.get(key);
  }

  hold(key: Key): number {
    let slot = this.slotOf.get(key);
    if (slot === undefined) {
      slot = this.free.pop() ?? this.keys.length;
      this.slotOf.set(key, slot);
      this.keys[slot] = key;
      this.holders[slot] = 0;
    }
    this.holders[slot]!++;
    return slot;
  }

  /** Returns the key if that was its last holder. */
  release(slot: number): Key | undefined {
    if (--this.holders[slot]! > 0) return undefined;
    const key = this.keys[slot] as Key;
    this.slotOf.delete(key);
    this.keys[slot] = undefined;
    this.free.push(slot);
    return key;
  }
}

/** The array itself if it is long enough, else a copy with room to spare. */
export function withRoom<Numbers extends Float64Array | Int32Array | Uint8Array>(
  array: Numbers,
  length: number,
): Numbers {
  if (length <= array.length) return array;
  const Kind = array.constructor as new (length: number) => Numbers;
  const larger = new Kind(Math.max(length, Math.ceil(array.length * 1.5)));
  larger.set(array);
  return larger;
}
