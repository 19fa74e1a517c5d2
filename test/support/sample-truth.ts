// Points for a stream that represents itself, and a plain count of what an answer serves.
import { createRandom } from '../../src/core/search/random.js';

export interface Dot {
  readonly id: string;
  readonly point: number[];
}

/** Evenly spread in a cube with sides of 1, which starts at `from` on every axis. */
export function dots(count: number, { seed = 1, dimensions = 4, from = 0, prefix = 'e' } = {}): Dot[] {
  const random = createRandom(seed);
  return Array.from({ length: count }, (_, at) => ({
    id: `${prefix}${at}`,
    point: Array.from({ length: dimensions }, () => from + random()),
  }));
}

/** The share of the points that lie within a distance of a chosen one. It throws if a chosen id is not among them. */
export function servedShare(all: readonly Dot[], ids: readonly string[], within: number): number {
  const byId = new Map(all.map(({ id, point }) => [id, point]));
  const chosen = ids.map((id) => byId.get(id) ?? raise(`${id} is chosen, and is no current element`));
  const isNear = (a: number[], b: number[]) => a.reduce((sum, x, at) => sum + (x - b[at]!) ** 2, 0) <= within ** 2;
  return all.filter(({ point }) => chosen.some((other) => isNear(point, other))).length / all.length;
}

function raise(message: string): never {
  throw new Error(message);
}
