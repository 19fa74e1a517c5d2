/** A seeded source of numbers in [0, 1). */
export type Random = () => number;

/** A Weyl sequence through MurmurHash3's finalizer. Each `stream` of a seed is another sequence. */
export function createRandom(seed: number, stream = 0): Random {
  const state = Int32Array.of(mix(mix(seed) ^ mix(seed / 2 ** 32) ^ Math.imul(stream, 0x632be5ab)));
  return () => {
    state[0] = state[0]! + 0x9e3779b9;
    return (mix(state[0]) >>> 0) / 2 ** 32;
  };
}

function mix(value: number): number {
  let bits = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return bits ^ (bits >>> 16);
}

export function randomBelow(random: Random, limit: number): number {
  return Math.floor(random() * limit);
}

export function shuffled<Item>(items: readonly Item[], random: Random): Item[] {
  const result = [...items];
  for (let last = result.length - 1; last > 0; last--) {
    const other = randomBelow(random, last + 1);
    [result[last], result[other]] = [result[other]!, result[last]!];
  }
  return result;
}
