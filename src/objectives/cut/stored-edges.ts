import { NameIndex } from '../coverage/name-index.js';
import { withRoom } from '../slots.js';
import { forEachEdge, type Edges } from './edges.js';

/** An element that was added to some set. */
export interface Member {
  readonly id: string;
  readonly edges: Edges;
  sets: number[];
  /** Its part of `StoredEdges.size`. */
  size: number;
}

/** The edges of members, by the id that they lead to. It only grows. */
export class StoredEdges {
  /** Members and edges together. */
  size = 0;
  private readonly numbers = new NameIndex();
  /** By an id's number, from 1: the latest member with that id, and the last edge to it. */
  private readonly members: (Member | undefined)[] = [undefined];
  private lastEdges = new Int32Array(1);
  /** By edge, from 1. The edges to one id make a ring in their order of arrival, so the last leads to the first. */
  private readonly sources: (Member | undefined)[] = [undefined];
  private nextEdges = new Int32Array(0);
  /** Undefined while every edge weighs 1. */
  private weights: Float64Array | undefined;

  member(id: string): Member | undefined {
    return this.members[this.numbers.find(id)];
  }

  forEachEdgeTo(id: string, visit: (from: Member, weight: number) => void): void {
    const last = this.lastEdges[this.numbers.find(id)]!;
    if (last === 0) return;
    let edge = last;
    do {
      edge = this.nextEdges[edge]!;
      visit(this.sources[edge]!, this.weights ? this.weights[edge]! : 1);
    } while (edge !== last);
  }

  add(member: Member): void {
    const before = this.sources.length;
    this.members[this.numberOf(member.id)] = member;
    forEachEdge(member.edges, (to, weight) => this.link(member, this.numberOf(to), weight));
    this.size += member.size = 1 + this.sources.length - before;
  }

  private link(from: Member, to: number, weight: number): void {
    const edge = this.sources.push(from) - 1;
    const nextEdges = (this.nextEdges = withRoom(this.nextEdges, edge + 1));
    if (weight !== 1) this.weights ??= new Float64Array(edge).fill(1);
    if (this.weights) (this.weights = withRoom(this.weights, edge + 1))[edge] = weight;
    const last = this.lastEdges[to] || edge;
    nextEdges[edge] = nextEdges[last]!;
    nextEdges[last] = this.lastEdges[to] = edge;
  }

  private numberOf(id: string): number {
    let number = this.numbers.find(id);
    if (number > 0) return number;
    number = this.members.push(undefined) - 1;
    this.numbers.add(id, number);
    this.lastEdges = withRoom(this.lastEdges, number + 1);
    return number;
  }
}
