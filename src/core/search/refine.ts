import { answerOf, type Answer } from '../state/answer.js';
import { Goal } from './goal.js';
import { unconstrainedMax } from '../paper/unconstrained-max/index.js';
import type { Problem } from '../problem.js';
import type { Random } from './random.js';
import type { StoredElement } from '../state/types.js';
import { WorkMeter, type Steps } from './steps.js';
import { Subset, type Choice } from './subset.js';
import { fill, prune } from './greedy.js';
import { isConstrained } from './rules/pool.js';
import { refineUnderRules } from './rules/search.js';
import { StandIn } from './stand-in.js';

/** On a larger pool UnconstrainedMax is costly, and runs only while the target is unmet. */
const SMALL_POOL = 1000;
/** An answer that meets a target above a floor may miss that of f, and each further try makes up for more. */
const CAUTIONS = [0, 1, 1.2, 2];

export function indicesIn<Payload>(pool: readonly StoredElement<Payload>[], answer: Answer<Payload>): number[] {
  const chosen = new Set(answer.elements);
  return [...pool.keys()].filter((index) => chosen.has(pool[index]!));
}

/** The choice, scored afresh, if that beats `holder`. A search's running sums are never trusted with a result. */
export function betterAnswer<Payload>(
  problem: Problem<Payload>,
  pool: readonly StoredElement<Payload>[],
  choice: Choice,
  holder: Answer<Payload>,
): Answer<Payload> {
  const goal = new Goal(problem);
  if (!goal.prefers(choice, holder)) return holder;
  const chosen = choice.members.map((index) => pool[index]!);
  const answer = answerOf(problem, chosen);
  return goal.prefers(answer, holder) ? answer : holder;
}

/** Both answers must lie within the pool. */
interface Starts<Payload> {
  readonly last: Answer<Payload>;
  readonly other?: Answer<Payload>;
  /** `last` was pruned for another demand. */
  readonly mayBeSlack?: boolean;
  /** Nobody will read the result, which only lowers the ceiling. */
  readonly isInterim?: boolean;
}

/** The quick part of refinement: greedy and pruning from several starts. The result is never worse than `last`. */
export function* refine<Payload>(
  problem: Problem<Payload>,
  pool: readonly StoredElement<Payload>[],
  starts: Starts<Payload>,
  random: Random,
): Steps<Answer<Payload>> {
  const goal = new Goal(problem);
  let best = starts.last;
  if (isConstrained(problem.parts) && best.lack === undefined) best = answerOf(problem, best.elements);
  for (const standIn of StandIn.allFor(problem, pool)) {
    let found: Answer<Payload> | undefined;
    for (const caution of CAUTIONS) {
      const above = standIn.problemFor(found, caution);
      const { elements, value } = yield* refineFrom(above, pool, { ...starts, last: standIn.seen(best) }, random);
      const isSame = elements === best.elements;
      found = isSame ? best : answerOf(problem, elements);
      if (goal.prefers(found, best)) best = found;
      if (goal.isMet(found.value) || !new Goal(above).isMet(value)) break;
    }
    if (starts.isInterim || standIn.suits(best)) return best;
  }
  return yield* refineFrom(problem, pool, { ...starts, last: best }, random);
}

function* refineFrom<Payload>(
  problem: Problem<Payload>,
  pool: readonly StoredElement<Payload>[],
  { last, other, mayBeSlack }: Starts<Payload>,
  random: Random,
): Steps<Answer<Payload>> {
  if (isConstrained(problem.parts))
    return betterAnswer(problem, pool, yield* refineUnderRules(problem, pool, indicesIn(pool, last), random), last);
  const goal = new Goal(problem);
  const subset = Subset.of(problem.objective, pool, new WorkMeter());
  yield;
  let best = last;
  function* startFrom(members: readonly number[]): Steps {
    yield* subset.become(members);
    yield* prune(subset, goal);
    yield* fill(subset, goal);
    yield* prune(subset, goal);
    best = betterAnswer(problem, pool, subset.snapshot(), best);
  }

  const singleton = problem.budget === undefined ? [] : yield* bestSingleton(subset, goal);
  yield* startFrom([]);
  if (!singleton.every((index) => subset.has(index))) yield* startFrom(singleton);
  if (last.elements.length > 0 && (mayBeSlack || !goal.isMet(last.value))) yield* startFrom(indicesIn(pool, last));
  // Greedy seldom beats an answer that a search has worked on, so a good new element would have to wait for the next.
  if (best === last && last.elements.length > 0) {
    yield* subset.become(indicesIn(pool, last));
    if (yield* addNewcomers(subset, goal)) yield* startFrom([...subset.members]);
  }
  if (problem.objective.monotone) return best;

  // Greedy can get stuck below a value that pruning down from a larger set keeps.
  if (other) yield* startFrom(indicesIn(pool, other));
  if (pool.length <= SMALL_POOL || (problem.target !== undefined && !goal.isMet(best.value))) {
    const maximizer = problem.maximizer === 'derandomized' ? 'double-greedy' : problem.maximizer;
    yield* startFrom((yield* unconstrainedMax({ ...problem, maximizer }, pool, random)).members);
  }
  return best;
}

/** Adds the elements after the last member that give more for their weight than some member does. True if any did. */
function* addNewcomers(subset: Subset, goal: Goal): Steps<boolean> {
  const { members, weights, meter } = subset;
  const count = members.length;
  let leastDensity = Infinity;
  let newest = 0;
  for (const index of members) {
    if (weights[index]! > 0) leastDensity = Math.min(leastDensity, subset.loss(index) / weights[index]!);
    newest = Math.max(newest, index);
    if (meter.shouldPause()) yield;
  }
  for (let index = newest + 1; index < subset.poolSize; index++) {
    const gain = weights[index]! <= goal.budget ? subset.gain(index) : 0;
    if (gain > 0 && gain / weights[index]! > leastDensity) subset.add(index, gain);
    if (meter.shouldPause()) yield;
  }
  return members.length > count;
}

/** Greedy by density can fill the budget with crumbs and leave out one element that is worth more than all. */
function* bestSingleton(empty: Subset, goal: Goal): Steps<number[]> {
  let best: number[] = [];
  let bestGain = 0;
  for (let index = 0; index < empty.poolSize; index++) {
    const gain = empty.weights[index]! <= goal.budget ? empty.gain(index) : 0;
    if (gain > bestGain) [best, bestGain] = [[index], gain];
    if (empty.meter.shouldPause()) yield;
  }
  return best;
}
