// A perfect hash. The high bits of a name's hash choose a bucket, whose seed leads each of its names to a slot of its own.

export const SCATTER = 0x2c1b3c6d;
/** A bucket that no seed below this suits is left out, as one is in which two names have the same hash. */
const SEEDS = 1024;

/** Counts from 1. The routine works it out in the same way. */
const slotOf = (hash: number, seed: number, slotCount: number): number =>
  (1 + (Math.imul(hash ^ seed, SCATTER) >>> 0) * slotCount * 2 ** -32) | 0;

/** Gives each hash a slot, or 0, and writes the seeds that lead there. The fullest buckets choose first. */
export function findSlots(hashes: Int32Array, bucketShift: number, slotCount: number, seeds: Uint16Array): Int32Array {
  // Each bucket is a linked list of positions in `hashes`.
  const firsts = new Int32Array(seeds.length).fill(-1);
  const nexts = new Int32Array(hashes.length);
  const sizes = new Int32Array(seeds.length);
  let largest = 0;
  for (let at = 0; at < hashes.length; at++) {
    const bucket = hashes[at]! >>> bucketShift;
    nexts[at] = firsts[bucket]!;
    firsts[bucket] = at;
    largest = Math.max(largest, ++sizes[bucket]!);
  }

  const slots = new Int32Array(hashes.length);
  const isTaken = new Uint8Array(slotCount + 1);
  const place = (bucket: number, seed: number): boolean => {
    let at = firsts[bucket]!;
    for (; at >= 0; at = nexts[at]!) {
      const slot = slotOf(hashes[at]!, seed, slotCount);
      if (isTaken[slot]) break;
      isTaken[(slots[at] = slot)] = 1;
    }
    if (at < 0) return true;
    for (let undone = firsts[bucket]!; undone !== at; undone = nexts[undone]!)
      isTaken[slots[undone]!] = slots[undone] = 0;
    return false;
  };
  for (let size = largest; size > 0; size--) {
    for (let bucket = sizes.indexOf(size); bucket >= 0; bucket = sizes.indexOf(size, bucket + 1)) {
      let seed = 0;
      while (seed < SEEDS && !place(bucket, seed)) seed++;
      seeds[bucket] = seed;
    }
  }
  return slots;
}
