import type { Element } from '../../core/element.js';
import type { Counting, Floor, FloorGoal } from '../../core/objective.js';
import { readVector, type Vector } from '../vectors/read-vector.js';
import { demandOfPoints } from './demand.js';
import type { PointFloor } from './floor.js';
import { ELEMENTS_PER_SAMPLED, Ladder, RISES_PER_ANSWER } from './ladder.js';
import { pointPricing } from './pricing.js';
import type { References } from './references.js';
import { FacilitySelection } from './selection.js';
import { FacilitySets, raise, sumOf } from './sets.js';
import { SparseSelection } from './sparse-selection.js';

type Elements = readonly Element<Vector>[];

/** With fewer points, or fewer similarities in a pool, it is quick enough to use them all. */
const SPARSE = { leastPoints: 500, leastSimilarities: 2 ** 19 };
/** Past this share of the points, a rough product with all of them is quicker than exact ones with those. */
const FEW_POINTS = 0.1;
/** No more elements than this are scored by all their similarities. */
const FEW_ELEMENTS = 16;
/** The least that an answer is expected to give above a floor, as a share of all that is above it. */
const LEAST_EXPECTED = 0.02;

/** f for these points. */
export function representing(references: References): Counting<Vector> {
  const ladder = new Ladder(references);
  const isLarge = references.count >= SPARSE.leastPoints;
  // A stored element's row is cheapest to make while its rough products are at hand.
  const onAdded = isLarge ? (vector: Vector): void => void ladder.latest?.rowOf(vector) : undefined;

  function floor(goal: FloorGoal): Floor<Vector> | undefined {
    const found = ladder.floorFor(goal);
    const top = references.ideal;
    if (!found || !(found.base > 0 && found.base < ('target' in goal ? goal.target : top))) return undefined;
    return {
      objective: {
        name: 'facility-location',
        field: 'vector',
        monotone: true,
        parse: readVector,
        value: (elements) => sumOf(found.bestOf(elements).map((best, at) => Math.max(0, best - found.levels[at]!))),
        createSets: () => new FacilitySets(references, { levels: found.levels, onAdded }),
        createSelection: (pool) => new SparseSelection(found, pool),
      },
      base: found.base,
      count: ELEMENTS_PER_SAMPLED * found.sampleSize,
      expected: Math.max(RISES_PER_ANSWER * found.rise, LEAST_EXPECTED * (top - found.base)),
      top,
      isTopProved: references.isBounded,
      leastPool: isLarge ? SPARSE.leastSimilarities / references.count : Infinity,
    };
  }

  return {
    value(elements) {
      const { latest } = ladder;
      if (isLarge && latest && elements.length > Math.min(FEW_ELEMENTS, latest.sampleSize / 8))
        return valueBy(latest, elements);
      const best = new Float64Array(references.count);
      for (const { payload } of elements) raise(best, references.similarities(payload), references.everyPoint);
      return sumOf(best);
    },
    createSets: () => new FacilitySets(references, { onAdded }),
    createSelection: (pool) => new FacilitySelection(references, pool),
    demand: demandOfPoints(references),
    pricing: pointPricing(references),
    floor,
  };
}

/** f to the last bit. The sparse rows settle most points, and only the rest are compared with every element. */
function valueBy(floor: PointFloor, elements: Elements): number {
  const { references } = floor;
  const best = floor.bestOf(elements);
  const low = references.everyPoint.filter((point) => best[point] === 0 && floor.levels[point]! > 0);
  if (low.length <= FEW_POINTS * best.length) {
    if (low.length > 0) for (const { payload } of elements) raise(best, references.at(payload, low), low);
    return sumOf(best);
  }
  const sets = new FacilitySets(references, { levels: best });
  sets.lookAhead(elements);
  for (const element of elements) {
    sets.take(element.payload);
    sets.add(0);
  }
  return sets.valueOfUnion([0]);
}
