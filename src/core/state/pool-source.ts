import type { Element } from '../element.js';

/**
 * Stands for the successive pools of one engine. Each is the one before, less some elements and with new ones at its
 * end, so an objective may keep work under it in a WeakMap. Results must not depend on it.
 */
export type PoolSource = object;

// Not an argument, since pools reach a built-in objective through users' wrappers too.
const sources = new WeakMap<readonly Element[], PoolSource>();

export function fromSource<Pool extends readonly Element[]>(pool: Pool, source: PoolSource): Pool {
  sources.set(pool, source);
  return pool;
}

export function sourceOf(pool: readonly Element[]): PoolSource | undefined {
  return sources.get(pool);
}

/** The positions in `former` of as many of the pool's first elements as it holds in the same order. */
export function commonStart(pool: readonly Element[], former: readonly Element[]): Int32Array {
  const positions = new Int32Array(pool.length);
  let found = 0;
  for (let at = 0; at < former.length && found < pool.length; at++) {
    if (former[at] === pool[found]) positions[found++] = at;
  }
  return positions.subarray(0, found);
}
