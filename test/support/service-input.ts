// Seeded input for the end-to-end tests.
import { setTimeout as sleep } from 'node:timers/promises';
import { createRandom, randomBelow } from '../../src/core/search/random.js';
import type { Application } from './service-application.js';

const ITEMS = 300;

/** A few hundred sites reach it. With no local search, a member is idle as soon as its input is drained. */
export const SITES_PROBLEM = { objective: 'coverage', target: 0.8 * ITEMS, effort: 0 };

export interface Site {
  id: string;
  weight: number;
  items: string[];
}

/**
 * Gives the next `count` sites of an endless stream. Weights halve every `halfLife` sites, so the state keeps changing
 * to the end, and a record that a fault loses is likely to be one that matters.
 */
export function siteStream({ seed = 1, halfLife = 2000, prefix = 's' } = {}): (count: number) => Site[] {
  const random = createRandom(seed);
  let index = 0;
  const next = (): Site => ({
    id: `${prefix}${index}`,
    weight: (1 + randomBelow(random, 100)) * 0.5 ** (index++ / halfLife),
    items: Array.from({ length: 3 + randomBelow(random, 10) }, () => `i${randomBelow(random, ITEMS)}`),
  });
  return (count) => Array.from({ length: count }, next);
}

/** An answer's value and weight, from the input alone. */
export function recompute(sites: readonly Site[], ids: readonly string[]) {
  const wanted = new Set(ids);
  const chosen = sites.filter(({ id }) => wanted.has(id));
  return {
    value: new Set(chosen.flatMap(({ items }) => items)).size,
    weight: chosen.reduce((sum, { weight }) => sum + weight, 0),
  };
}

/** Keeps sending while `faults` runs, and tries again when the broker is away. Returns what `faults` returns. */
export async function underLoad<T>(app: Application, nextChunk: () => unknown[], faults: () => Promise<T>): Promise<T> {
  let isOver = false;
  const feeding = (async () => {
    for (let chunk = nextChunk(); !isOver; await sleep(50)) {
      await app.send(chunk).then(
        () => (chunk = nextChunk()),
        (error) => {
          if (error.name !== 'UnavailableError') throw error;
        },
      );
    }
  })();
  const [result] = await Promise.all([faults().finally(() => (isOver = true)), feeding]);
  return result;
}

/** The settings that go with `shopRecords`. */
export const SHOPS = { problem: { objective: 'coverage', target: 40 }, input: { groupBy: 'shop' } };

/** An endless stream of about 65 bytes a record, ten for each shop in turn. Among very many items, all are stored. */
export function* shopRecords(shops: number, { first = 0, items = 60 } = {}): Generator<Site & { shop: string }> {
  const random = createRandom(first + 1);
  for (let index = 0; ; index++) {
    yield {
      id: `e${index}`,
      weight: 1 + randomBelow(random, 100),
      items: Array.from({ length: 2 + randomBelow(random, 5) }, () => `${randomBelow(random, items)}`),
      shop: `s${first + (Math.floor(index / 10) % shops)}`,
    };
  }
}
