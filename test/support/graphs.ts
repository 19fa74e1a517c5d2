import { createRandom, randomBelow } from '../../src/core/search/random.js';

function randomEdges(vertices: number, count: number): number[][] {
  const random = createRandom(vertices);
  return Array.from({ length: count }, () => {
    const from = randomBelow(random, vertices);
    return [from, (from + 1 + randomBelow(random, vertices - 1)) % vertices];
  });
}

/** Each vertex covers the edges that it is on. The bound is far below the optimum, so no search ends by a proof. */
export function vertexCover(vertices: number, edges = 8 * vertices) {
  const records = Array.from({ length: vertices }, (_, at) => ({ id: `v${at}`, items: [] as string[] }));
  randomEdges(vertices, edges).forEach((ends, edge) => ends.forEach((end) => records[end]!.items.push(`e${edge}`)));
  return records;
}
