import { Goal } from '../goal.js';
import { fill, prune } from '../greedy.js';
import type { Incumbent } from '../incumbent.js';
import type { Searcher, Steps } from '../steps.js';
import { Subset } from '../subset.js';
import { CoreSearch } from './core-search.js';
import type { Matrix } from './matrix.js';
import { Reduction } from './reduce.js';
import { ScoredCover } from './scored-cover.js';

/** The score that an item shares among its coverers. It is large so that whole shares are nearly exact. */
const RARITY_UNITS = 2 ** 20;

interface Reduced {
  readonly search: CoreSearch;
  readonly forcedWeight: number;
}

/** The search for a cover of every item, which the incumbent must have. Each round goes on from the last. */
export function fullCoverSearch(matrix: Matrix, incumbent: Incumbent): Searcher {
  const { meter } = incumbent;
  let reduced: Reduced | undefined;
  return function* (work) {
    const end = meter.spent + work;
    const { search, forcedWeight } = (reduced ??= yield* reduce(matrix, incumbent));
    yield* search.price(work);
    incumbent.leastWeight = forcedWeight + search.incumbent.leastWeight;
    yield* search.run(end - meter.spent);
  };
}

/** Sets up the search of what the reductions leave, from the better of the incumbent's cover and a new one. */
function* reduce(matrix: Matrix, incumbent: Incumbent): Steps<Reduced> {
  const { meter } = incumbent;
  const reduction = new Reduction(matrix, meter);
  yield;
  yield* reduction.run();
  const { forced, kept, left } = reduction.result();
  yield;
  const goal = new Goal({ target: left.itemCount });
  const subset = ScoredCover.subset(left, meter);
  yield* subset.become(reduction.heirsOf(incumbent.best.members, kept));
  yield* fill(subset, goal);
  yield* prune(subset, goal);
  const forcedWeight = forced.reduce((sum, element) => sum + matrix.weights[element]!, 0);
  const inner = incumbent.forProxy(goal, subset.snapshot(), ({ members, weight }) => ({
    members: forced.concat(members.map((position) => kept[position]!)),
    value: matrix.totalValue,
    weight: forcedWeight + weight,
  }));
  yield* subset.become(yield* coverRareFirst(left, inner));
  yield* prune(subset, goal);
  inner.consider(subset);
  return { search: new CoreSearch(left, inner), forcedWeight };
}

/** Greedy, where an item counts for more the fewer coverers it has. The common ones tend to get covered on the way. */
function* coverRareFirst(matrix: Matrix, { meter }: Incumbent): Steps<number[]> {
  const scores = matrix.values.map((_, item) => Math.ceil(RARITY_UNITS / matrix.coverersOf(item).length));
  const subset = new Subset(() => new ScoredCover(matrix, meter, scores), matrix.weights, meter);
  yield* fill(subset, new Goal({}));
  return subset.members;
}
