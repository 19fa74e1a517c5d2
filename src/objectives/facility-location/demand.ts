import { byId, type DemandView, type Served } from '../../core/demand.js';
import type { Element } from '../../core/element.js';
import type { Vector } from '../vectors/read-vector.js';
import type { References } from './references.js';

/** For each point: the most similar element, or −1 if none is above 0, and the two highest similarities. */
function bestOf(references: References, elements: readonly Element<Vector>[]) {
  const servers = new Int32Array(references.count).fill(-1);
  const best = new Float64Array(references.count);
  const second = best.slice();
  const scratch = best.slice();
  for (const [index, { payload }] of elements.entries()) {
    const similarities = references.unweighted(payload, scratch);
    for (let point = 0; point < best.length; point++) {
      const similarity = similarities[point]!;
      if (similarity <= second[point]!) continue;
      second[point] = Math.min(similarity, best[point]!);
      if (similarity <= best[point]!) continue;
      best[point] = similarity;
      servers[point] = index;
    }
  }
  return { servers, best, second };
}

/** A point is served by the most similar element, and is uncovered if no similarity is above 0. */
export function demandOfPoints(references: References): DemandView<Vector> {
  return {
    noun: 'point',
    measure: 'similarity',
    served(chosen) {
      const sorted = chosen.toSorted(byId);
      const { servers, best } = bestOf(references, sorted);
      return Array.from(servers, (index, point): Served => {
        const value = references.valueAt(point);
        const server = index < 0 ? { element: null } : { element: sorted[index]!.id, similarity: best[point]! };
        return { item: references.idAt(point), ...server, value, need: 1, missing: index < 0 && value > 0 ? 1 : 0 };
      });
    },
    dependents(chosen) {
      const { servers, best, second } = bestOf(references, chosen);
      const items = chosen.map((): string[] => []);
      for (const [point, index] of servers.entries()) {
        if (best[point]! > second[point]! && references.valueAt(point) > 0) items[index]!.push(references.idAt(point));
      }
      return items;
    },
  };
}
