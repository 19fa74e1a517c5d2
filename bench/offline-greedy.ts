import TinyQueue from 'tinyqueue';
import type { Element, Objective } from '../src/index.js';

/**
 * The usual baseline, with every element in memory: take the best gain per weight until the target is met or the
 * budget is spent. Gains are capped at what is still missing, and ties go to the earlier element.
 */
export function offlineGreedy<Payload>(
  objective: Objective<Payload>,
  elements: readonly Element<Payload>[],
  { target = Infinity, budget = Infinity }: { target?: number; budget?: number },
): { value: number; weight: number } {
  const selection = objective.createSelection(elements);
  const queue = new TinyQueue(
    elements.map((_, index) => ({ index, density: Infinity })),
    (a, b) => (a.density === b.density ? a.index - b.index : b.density - a.density),
  );
  let [value, weight] = [0, 0];
  for (let next = queue.pop(); next !== undefined && value < target; next = queue.pop()) {
    const cost = elements[next.index]!.weight;
    const gain = selection.gain(next.index);
    if (gain <= 0 || weight + cost > budget) continue;
    const density = Math.min(gain, target - value) / cost;
    if (density < next.density) {
      queue.push({ index: next.index, density });
      continue;
    }
    selection.add(next.index);
    value += gain;
    weight += cost;
  }
  return { value, weight };
}
