import type { Objective } from '../core/objective.js';
import { forEachEdge, readEdges, type Edges } from './cut/edges.js';
import { graphOf } from './cut/graph.js';
import { CutSelection } from './cut/selection.js';
import { CutSets } from './cut/sets.js';

export type { Edges };

/**
 * Reaching outwards: f(S) is the total weight of the listed edges from S to ids outside S. Choosing a neighbour
 * takes an edge out of the cut, so f is not monotone. List both directions for an undirected graph.
 */
export function cut(): Objective<Edges> {
  return {
    name: 'cut',
    field: 'edges',
    monotone: false,
    parse: readEdges,
    value(elements) {
      const inside = new Set(elements.map((element) => element.id));
      let sum = 0;
      for (const { payload } of elements) {
        forEachEdge(payload, (to, weight) => {
          if (!inside.has(to)) sum += weight;
        });
      }
      return sum;
    },
    createSets: () => new CutSets(),
    createSelection: (pool) => new CutSelection(graphOf(pool)),
  };
}
