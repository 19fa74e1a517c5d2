import type { Element } from '../../core/element.js';
import type { Selection } from '../../core/objective.js';
import { NameIndex } from '../coverage/name-index.js';
import { withRoom } from '../slots.js';
import { forEachEdge, weightOf, type Edges } from './edges.js';

/** The edges within a pool, each listed at both its ends, and the weight that leaves each element. */
interface Graph {
  readonly starts: Int32Array;
  readonly neighbours: Int32Array;
  readonly weights: Float64Array;
  readonly outgoing: Float64Array;
}

export function graphOf(pool: readonly Element<Edges>[]): Graph {
  const numbers = new NameIndex();
  pool.forEach(({ id }, index) => numbers.add(id, index + 1));
  const outgoing = new Float64Array(pool.length);
  const starts = new Int32Array(pool.length + 1);
  let [ends, edgeWeights, endCount] = [new Int32Array(0), new Float64Array(0), 0];
  pool.forEach(({ payload }, from) => {
    outgoing[from] = weightOf(payload);
    forEachEdge(payload, (id, weight) => {
      const to = numbers.find(id) - 1;
      if (to < 0) return;
      (edgeWeights = withRoom(edgeWeights, endCount / 2 + 1))[endCount / 2] = weight;
      ends = withRoom(ends, endCount + 2);
      starts[(ends[endCount++] = from) + 1]!++;
      starts[(ends[endCount++] = to) + 1]!++;
    });
  });

  for (let index = 0; index < pool.length; index++) starts[index + 1]! += starts[index]!;
  const next = starts.slice();
  const neighbours = new Int32Array(endCount);
  const weights = new Float64Array(endCount);
  for (let at = 0; at < endCount; at++) {
    const slot = next[ends[at]!]!++;
    neighbours[slot] = ends[at ^ 1]!;
    weights[slot] = edgeWeights[at >> 1]!;
  }
  return { starts, neighbours, weights, outgoing };
}

/** Keeps every element's gain, which is also its loss once it is chosen, so a query is one look-up. */
export class CutSelection implements Selection {
  readonly queryCost = 1;
  readonly updateCost: number;

  constructor(
    private readonly graph: Graph,
    private readonly margins = graph.outgoing.slice(),
  ) {
    this.updateCost = 20 + (2 * graph.neighbours.length) / graph.starts.length;
  }

  gain(index: number): number {
    return this.margins[index]!;
  }

  loss(index: number): number {
    return this.margins[index]!;
  }

  add(index: number): void {
    this.shiftNeighbours(index, -1);
  }

  remove(index: number): void {
    this.shiftNeighbours(index, 1);
  }

  clone(): CutSelection {
    return new CutSelection(this.graph, this.margins.slice());
  }

  private shiftNeighbours(index: number, sign: number): void {
    const { starts, neighbours, weights } = this.graph;
    for (let at = starts[index]!, end = starts[index + 1]!; at < end; at++) {
      this.margins[neighbours[at]!]! += sign * weights[at]!;
    }
  }
}
