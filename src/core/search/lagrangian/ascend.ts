import type { Steps, WorkMeter } from '../steps.js';
import { type Dual, VolumeAscent } from './volume.js';

/** Roaming takes this share of the iterations, if there are enough. Its steps shrink from about the multipliers' length. */
const ROAMING = { leastIterations: 200, share: 0.75, firstStep: 0.8, shrinkage: 0.01, averaging: 0.1 };

/**
 * Raises the bound from `multipliers`, which end as the best found. The volume algorithm never leaves its best point,
 * and so jams where many elements are nearly alike. A long climb therefore roams first.
 */
export function* ascend(
  dual: Dual,
  multipliers: Float64Array,
  { iterations, known, meter }: { iterations: number; known: number; meter: WorkMeter },
): Steps<VolumeAscent> {
  const roaming = iterations < ROAMING.leastIterations ? 0 : Math.floor(ROAMING.share * iterations);
  if (roaming > 0) yield* roam(dual, multipliers, roaming, known, meter);
  const ascent = new VolumeAscent(dual, multipliers, meter);
  yield* ascent.climb(iterations - roaming, known);
  return ascent;
}

/** Subgradient steps with momentum, of a set length, whether or not they gain. */
function* roam(dual: Dual, best: Float64Array, iterations: number, known: number, meter: WorkMeter): Steps {
  const { limits } = dual;
  const [point, slope, direction] = [best.slice(), best.slice(), new Float64Array(best.length)];
  const taken = new Float64Array(dual.elementCount);
  const length = Math.sqrt(best.reduce((sum, multiplier) => sum + multiplier ** 2, 0));
  for (let iteration = 0, bestBound = -Infinity; iteration < iterations; iteration++) {
    const bound = dual.evaluate(point, slope, taken);
    if (bound > bestBound) best.set(point);
    bestBound = Math.max(bestBound, bound);
    let squares = 0;
    for (let at = 0; at < slope.length; at++) {
      const isFree = slope[at]! > 0 ? !limits || point[at]! < limits[at]! : point[at]! > 0;
      if (isFree) squares += slope[at]! ** 2;
    }
    const step = ROAMING.firstStep * length * ROAMING.shrinkage ** (iteration / iterations);
    const scale = 1 / Math.sqrt(squares);
    if (!(bound < known) || !Number.isFinite(step * scale)) return;
    for (let at = 0; at < slope.length; at++) {
      direction[at]! += ROAMING.averaging * (scale * slope[at]! - direction[at]!);
      const moved = Math.max(0, point[at]! + step * direction[at]!);
      point[at] = limits ? Math.min(limits[at]!, moved) : moved;
    }
    meter.spent += 10 * slope.length;
    if (meter.shouldPause()) yield;
  }
}
