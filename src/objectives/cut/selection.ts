import type { Element } from '../../core/element.js';
import type { Selection } from '../../core/objective.js';
import { forEachEdge, type Edges } from './edges.js';

/** The edges within a pool, each listed at both its ends, and the weight that leaves each element. */
interface Graph {
  readonly starts: Int32Array;
  readonly neighbours: Int32Array;
  readonly weights: Float64Array;
  readonly outgoing: Float64Array;
}

export function graphOf(pool: readonly Element<Edges>[]): Graph {
  const indices = new Map(pool.map((element, index) => [element.id, index]));
  const outgoing = new Float64Array(pool.length);
  const starts = new Int32Array(pool.length + 1);
  const ends: number[] = [];
  const edgeWeights: number[] = [];
  pool.forEach(({ payload }, from) => {
    forEachEdge(payload, (id, weight) => {
      outgoing[from]! += weight;
      const to = indices.get(id);
      if (to === undefined) return;
      ends.push(from, to);
      edgeWeights.push(weight);
    });
  });

  for (const end of ends) starts[end + 1]!++;
  for (let index = 0; index < pool.length; index++) starts[index + 1]! += starts[index]!;
  const next = starts.slice();
  const neighbours = new Int32Array(ends.length);
  const weights = new Float64Array(ends.length);
  ends.forEach((end, at) => {
    const slot = next[end]!++;
    neighbours[slot] = ends[at ^ 1]!;
    weights[slot] = edgeWeights[at >> 1]!;
  });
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
