import type { Element } from './element.js';

/**
 * Stands for the successive pools of one engine. Each is the one before, less some elements and with new ones at its
 * end, so an objective may keep work under it in a WeakMap. Results must not depend on it.
 */
export type Lineage = object;

// Not an argument, since pools reach a built-in objective through users' wrappers too.
const lineages = new WeakMap<readonly Element[], Lineage>();

export function inLineage<Pool extends readonly Element[]>(pool: Pool, lineage: Lineage): Pool {
  lineages.set(pool, lineage);
  return pool;
}

export function lineageOf(pool: readonly Element[]): Lineage | undefined {
  return lineages.get(pool);
}
