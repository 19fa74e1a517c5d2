import type { Element } from '../../core/element.js';
import type { SetFamily } from '../../core/objective.js';
import { forEachEdge, type Edges } from './edges.js';

/** A stored element, or an id that one has an edge to. */
interface Vertex {
  sets: number[];
  /** Edges from stored elements, in their order of arrival. */
  incoming: { from: Vertex; weight: number }[];
}

/** Joining a set gains an element's own edges, less those into the set and those from the set to it. */
export class CutSets implements SetFamily<Edges> {
  private readonly vertices = new Map<string, Vertex>();
  private current: Element<Edges> = { id: '', weight: 0, payload: [] };
  private outgoing = 0;

  load(element: Element<Edges>): number {
    this.current = element;
    let sum = 0;
    forEachEdge(element.payload, (_, weight) => (sum += weight));
    return (this.outgoing = sum);
  }

  gains(sets: Int32Array, count: number, gains: Float64Array): void {
    for (let at = 0; at < count; at++) gains[sets[at]!] = this.outgoing;
    const subtract = (neighbour: Vertex | undefined, weight: number): void => {
      if (neighbour) for (const set of neighbour.sets) gains[set]! -= weight;
    };
    forEachEdge(this.current.payload, (to, weight) => subtract(this.vertices.get(to), weight));
    for (const { from, weight } of this.vertices.get(this.current.id)?.incoming ?? []) subtract(from, weight);
  }

  add(set: number): void {
    const from = this.vertex(this.current.id);
    if (from.sets.push(set) > 1) return;
    forEachEdge(this.current.payload, (to, weight) => this.vertex(to).incoming.push({ from, weight }));
  }

  clear(sets: readonly number[]): void {
    const cleared = new Set(sets);
    for (const vertex of this.vertices.values()) vertex.sets = vertex.sets.filter((set) => !cleared.has(set));
    for (const [id, vertex] of this.vertices) {
      vertex.incoming = vertex.incoming.filter(({ from }) => from.sets.length > 0);
      if (vertex.sets.length === 0 && vertex.incoming.length === 0) this.vertices.delete(id);
    }
  }

  private vertex(id: string): Vertex {
    let vertex = this.vertices.get(id);
    if (vertex === undefined) this.vertices.set(id, (vertex = { sets: [], incoming: [] }));
    return vertex;
  }
}
