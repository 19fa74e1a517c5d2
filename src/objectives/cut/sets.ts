import type { Element } from '../../core/element.js';
import type { SetFamily } from '../../core/objective.js';
import { forEachEdge, weightOf, type Edges } from './edges.js';
import { type Member, StoredEdges } from './stored-edges.js';

/** Joining a set gains an element's own edges, less those into the set and those from the set to it. */
export class CutSets implements SetFamily<Edges> {
  private stored = new StoredEdges();
  /** In their order of arrival. */
  private members: Member[] = [];
  private current: Element<Edges> = { id: '', weight: 0, payload: [] };
  private outgoing = 0;

  load(element: Element<Edges>): number {
    this.current = element;
    return (this.outgoing = weightOf(element.payload));
  }

  gains(sets: Int32Array, count: number, gains: Float64Array): void {
    const { stored, current } = this;
    for (let at = 0; at < count; at++) gains[sets[at]!] = this.outgoing;
    const subtract = (neighbour: Member | undefined, weight: number): void => {
      if (neighbour) for (const set of neighbour.sets) gains[set]! -= weight;
    };
    forEachEdge(current.payload, (to, weight) => subtract(stored.member(to), weight));
    stored.forEachEdgeTo(current.id, subtract);
  }

  add(set: number): void {
    const { id, payload } = this.current;
    const known = this.stored.member(id);
    if (known?.sets.length) return void known.sets.push(set);
    const member = { id, edges: payload, sets: [set], size: 0 };
    this.members.push(member);
    this.stored.add(member);
  }

  /** The edges of those who have left count for no set, so they stay until they are half of all. */
  clear(sets: readonly number[]): void {
    const cleared = new Set(sets);
    const isKept = (set: number): boolean => !cleared.has(set);
    for (const member of this.members) if (!member.sets.every(isKept)) member.sets = member.sets.filter(isKept);
    this.members = this.members.filter((member) => member.sets.length > 0);
    if (2 * this.members.reduce((sum, { size }) => sum + size, 0) > this.stored.size) return;
    this.stored = new StoredEdges();
    for (const member of this.members) this.stored.add(member);
  }
}
