import { withRoom } from '../../../objectives/slots.js';

/** Vertex v has the distinct neighbours `neighbours[starts[v] … starts[v + 1])`, in order of first appearance. */
export interface Adjacency {
  readonly starts: Int32Array;
  readonly neighbours: Int32Array;
  /** Beside `neighbours`. Undefined if every edge weighs 1. */
  readonly weights: Float64Array | undefined;
  /** The first edge that was listed again with another weight. */
  readonly conflict: Conflict | undefined;
}

export interface Conflict {
  readonly line: number;
  readonly from: number;
  readonly to: number;
  readonly weights: readonly [earlier: number, later: number];
}

/** Edges between numbered vertices, as they were listed: 8 bytes each, and more only if some weight is not 1. */
export class EdgeList {
  count = 0;
  private ends = new Int32Array(0);
  /** From the first edge that does not weigh 1. None before it can be the later one of a conflict. */
  private weighted: { readonly first: number; weights: Float64Array; lines: Float64Array } | undefined;

  add(from: number, to: number, weight: number, line: number): void {
    const edge = this.count++;
    const ends = (this.ends = withRoom(this.ends, 2 * edge + 2));
    ends[2 * edge] = from;
    ends[2 * edge + 1] = to;
    if (weight !== 1) this.weighted ??= { first: edge, weights: new Float64Array(0), lines: new Float64Array(0) };
    const { weighted } = this;
    if (!weighted) return;
    const at = edge - weighted.first;
    (weighted.weights = withRoom(weighted.weights, at + 1))[at] = weight;
    (weighted.lines = withRoom(weighted.lines, at + 1))[at] = line;
  }

  /** A counting sort by vertex, and then one sweep that drops the repeats. */
  toAdjacency(vertexCount: number, isDirected: boolean): Adjacency {
    const { ends, weighted } = this;
    const [endCount, step] = [2 * this.count, isDirected ? 2 : 1];
    const starts = new Int32Array(vertexCount + 1);
    for (let end = 0; end < endCount; end += step) starts[ends[end]! + 1]!++;
    for (let vertex = 0; vertex < vertexCount; vertex++) starts[vertex + 1]! += starts[vertex]!;
    const neighbours = new Int32Array(endCount / step);
    const edges = weighted && new Int32Array(neighbours.length);
    const next = starts.slice();
    for (let end = 0; end < endCount; end += step) {
      const at = next[ends[end]!]!++;
      neighbours[at] = ends[end ^ 1]!;
      if (edges) edges[at] = end >> 1;
    }
    return this.withoutRepeats(starts, neighbours, edges);
  }

  private withoutRepeats(starts: Int32Array, neighbours: Int32Array, edges: Int32Array | undefined): Adjacency {
    const weights = edges && new Float64Array(edges.length);
    const keptAt = new Int32Array(starts.length).fill(-1);
    let conflict: Conflict | undefined;
    let kept = 0;
    for (let vertex = 0, at = 0; vertex < starts.length - 1; vertex++) {
      const first = (starts[vertex] = kept);
      for (const end = starts[vertex + 1]!; at < end; at++) {
        const neighbour = neighbours[at]!;
        const earlier = keptAt[neighbour]!;
        if (earlier < first) {
          if (weights) weights[kept] = this.weightOf(edges[at]!);
          neighbours[(keptAt[neighbour] = kept++)] = neighbour;
        } else if (weights && weights[earlier] !== this.weightOf(edges[at]!)) {
          const found = this.conflictAt(edges[at]!, weights[earlier]!);
          if (!conflict || found.line < conflict.line) conflict = found;
        }
      }
    }
    starts[starts.length - 1] = kept;
    return { starts, neighbours, weights, conflict };
  }

  private weightOf(edge: number): number {
    const { first, weights } = this.weighted!;
    return edge < first ? 1 : weights[edge - first]!;
  }

  private conflictAt(edge: number, earlier: number): Conflict {
    const { first, lines } = this.weighted!;
    const [from, to] = [this.ends[2 * edge]!, this.ends[2 * edge + 1]!];
    return { line: lines[edge - first]!, from, to, weights: [earlier, this.weightOf(edge)] };
  }
}
