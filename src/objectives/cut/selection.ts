import type { Selection, SelectionAccelerators } from '../../core/objective.js';
import type { Graph } from './graph.js';

/** Keeps every element's gain, which is also its loss once it is chosen, so a query is one look-up. */
export class CutSelection implements Selection, SelectionAccelerators {
  readonly queryCost = 1;
  readonly updateCost: number;

  constructor(
    private readonly graph: Graph,
    private readonly margins = graph.outgoing.slice(),
  ) {
    this.updateCost = 20 + (2 * graph.neighbours.length) / graph.starts.length;
  }

  get accelerators(): this {
    return this;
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
      this.margins[neighbours[at]!]! += weights ? sign * weights[at]! : sign;
    }
  }
}
