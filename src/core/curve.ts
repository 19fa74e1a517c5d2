// What each level of a target costs, or each budget buys, from the elements that one run has stored.
import { type CurveGoal, goalsOf, type Level, levelOf, problemAt } from './curve/goals.js';
import type { Element } from './element.js';
import type { Engine } from './engine.js';
import { UsageError } from './errors.js';
import type { Problem } from './problem.js';
import { Doubts } from './rules/doubts.js';
import { withParts } from './rules/goal-parts.js';
import { judge } from './rules/notes.js';
import { lackOf } from './rules/parts.js';
import { PRICED_WORK_PER_ENTRY } from './search/coverage/search.js';
import { Deadline } from './search/deadline.js';
import { Goal } from './search/goal.js';
import { prune } from './search/greedy.js';
import { createRandom } from './search/random.js';
import { refine } from './search/refine.js';
import { ROUND } from './search/schedule.js';
import { Search, type Searching } from './search/search.js';
import { runToEnd, WorkMeter } from './search/steps.js';
import { Subset } from './search/subset.js';
import type { Solution } from './solution.js';
import { answerOf, idsOf, NO_ANSWER, wholeAnswerOf, type Answer } from './state/answer.js';
import { statusOf } from './state/describe.js';
import { isPinned, pinsAmong, pinsFit } from './state/id-lists.js';
import { fromSource } from './state/pool-source.js';
import { residualOf } from './state/residual.js';
import type { StoredElement } from './state/types.js';

export type CurvePoint = Omit<CurveGoal, 'share'> & Pick<Solution, 'status' | 'value' | 'weight' | 'elements'>;

/**
 * A point's share of a run's search. On a pool as small as `smallPool` the whole search is quick, so it gets that. The
 * search for coverage is some 4% worse without its prices, which take `perEntry` for each entry of the pool's matrix.
 */
const EFFORT = {
  usual: 0.12,
  smallPool: 50,
  perEntry: (1.25 * PRICED_WORK_PER_ENTRY) / ROUND.usual,
  mostForPrices: 0.5,
};

export interface Run {
  readonly problem: Problem;
  /** Any further elements of the input may follow the stored ones. */
  readonly stored: readonly Element[];
  readonly solution: Pick<Solution, 'target' | 'budget' | 'elements'>;
}

/** What is left of an answer once it has dropped all that a lower goal can spare. */
function cutDown(problem: Problem, { elements }: Answer<unknown>): Answer<unknown> {
  const subset = Subset.of(problem.objective, elements, new WorkMeter());
  runToEnd(subset.become([...elements.keys()]));
  runToEnd(prune(subset, new Goal(problem)));
  const left = subset.members.map((index) => elements[index]!);
  const answer = answerOf(problem, left);
  return answer.weight > (problem.budget ?? Infinity) ? answerOf(problem, []) : answer;
}

function roundsFor({ objective }: Problem, pool: readonly StoredElement[]): number[] {
  const matrix = objective.incidence?.(pool);
  const forPrices = matrix ? EFFORT.perEntry * (matrix.items.length + matrix.values.length + pool.length) : 0;
  const forSmallPool = Math.min(1, (EFFORT.smallPool / pool.length) ** 2);
  return [Math.max(EFFORT.usual, forSmallPool, forPrices <= EFFORT.mostForPrices ? forPrices : 0)];
}

function* searchPool(
  problem: Problem,
  pool: readonly StoredElement[],
  { higher, rounds, deadline }: { higher: Answer<unknown>; rounds: readonly number[]; deadline: Deadline },
): Searching<Answer<unknown>> {
  if ((problem.target === 0 && !problem.parts) || pool.length === 0) return NO_ANSWER;
  const random = createRandom(problem.seed);
  const start = yield* refine(problem, pool, { last: cutDown(problem, higher) }, random);
  return yield* new Search(problem, pool, start, { random, plan: { rounds, isFixed: true }, deadline }).runFully();
}

/** One point for each goal, which must rise. The point at the run's own goal is its answer, unless another beats that. */
export function* traceCurve(
  { problem: asked, stored, solution }: Run,
  goals: readonly CurveGoal[],
  deadline = Deadline.NONE,
): Searching<CurvePoint[]> {
  const problem = asked.parts ? asked : withParts(asked, new Doubts(), () => stored);
  const distinct = new Map<string, StoredElement>();
  for (const element of stored)
    if (!distinct.has(element.id)) distinct.set(element.id, { ...element, order: distinct.size, places: [] });
  const isPin = ({ id }: Element): boolean => isPinned(problem, id);
  const pins = pinsAmong(problem, distinct);
  const pool = fromSource(
    [...distinct.values()].filter((element) => !isPin(element)),
    distinct,
  );
  const chosen = solution.elements.map((id) => distinct.get(id)!).filter((element) => !isPin(element));

  const rounds = roundsFor(problem, pool);
  const found: (readonly StoredElement[])[] = [chosen];
  const isOwn = (goal: CurveGoal): boolean => levelOf(goal) === (solution.target ?? solution.budget);
  let searchesLeft = goals.filter((goal) => !isOwn(goal)).length;
  for (const goal of goals.toReversed()) {
    if (isOwn(goal)) {
      found.push(chosen);
      continue;
    }
    const rest = residualOf(problemAt(problem, goal), pins);
    const start = { higher: answerOf(rest, found.at(-1)!), rounds, deadline: deadline.part(1 / searchesLeft--) };
    found.push((yield* searchPool(rest, pool, start)).elements);
  }
  // Each point takes the best of all the answers, so that no higher one is cheaper, or worth less.
  const answers = [[], ...found].map((elements) => ({
    elements,
    whole: wholeAnswerOf(problemAt(problem, goals[0]!), [...pins, ...elements]),
  }));
  const known = { stored: [...distinct.values()], hasAny: distinct.size > 0, isReviewed: true };
  return goals.map((goal) => {
    const at = problemAt(problem, goal);
    const level = goal.target === undefined ? { budget: goal.budget } : { target: goal.target };
    if (!pinsFit(at, pins)) return { ...level, status: 'short', value: 0, weight: 0, elements: [] };
    const [wish, parts] = [new Goal(at), at.parts && residualOf(at, pins).parts];
    const best = answers
      .map(({ elements, whole }) => ({ ...whole, lack: parts && lackOf(parts, elements) }))
      .reduce((holder, one) => (wish.prefers(one, holder) ? one : holder));
    const whole = wholeAnswerOf(at, best.elements);
    const status = statusOf(at, whole.value, !at.parts || judge(at, whole, known).holds);
    return { ...level, status, value: whole.value, weight: whole.weight, elements: idsOf(whole) };
  });
}

/** The points that suit a run which stored its elements for its own goal alone. By default there are ten. */
export function goalsUpToOwn(run: Run, levels?: readonly Level[]): CurveGoal[] {
  const own = (run.solution.target ?? run.solution.budget)!;
  const goals = goalsOf(problemAt(run.problem, { [run.solution.target === null ? 'budget' : 'target']: own }), levels, {
    base: run.problem.demand?.base,
  });
  const highest = levelOf(goals.at(-1)!);
  if (highest > own)
    throw new UsageError(`the elements were stored for ${own}, so the curve cannot go on to ${highest}`);
  return goals;
}

export const curveUpToGoal = (run: Run, levels?: readonly Level[]): CurvePoint[] =>
  runToEnd(traceCurve(run, goalsUpToOwn(run, levels)));

/** What these targets would cost, or these budgets buy, by a search of the engine's stored elements. */
export function curveOf(engine: Engine, levels?: readonly Level[]): CurvePoint[] {
  const solution = engine.solution();
  return curveUpToGoal({ problem: engine.problem, stored: engine.stored(), solution }, levels);
}
