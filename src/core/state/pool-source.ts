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
