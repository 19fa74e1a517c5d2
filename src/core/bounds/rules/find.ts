import type { Objective } from '../../objective.js';
import type { Problem } from '../../problem.js';
import { bonusOf } from '../../rules/fields.js';
import { Goal, reaches } from '../../search/goal.js';
import { fill, prune } from '../../search/greedy.js';
import { Subset } from '../../search/subset.js';
import type { Steps } from '../../search/steps.js';
import { pricingOf } from '../gain-pricing.js';
import { ELEMENTS_PER_STEP, type FoundList } from '../prices.js';
import type { RuleTerms } from './pricer.js';
import { type LinearPart, RuleProgram, type RuleTask } from './program.js';

/** An objective without items prices its part alone, and then again at the weights that the other multipliers leave. */
const ROUNDS_WITHOUT_ITEMS = 4;

interface Part {
  readonly share: string | null;
  readonly objective: Objective;
  readonly target: number;
}

/** Prices that bound a pool's optimum under rules, with a multiplier for each part, minimum and limit. */
export function* findRulePrices(problem: Problem, task: RuleTask): Steps<FoundList<RuleTerms>> {
  const { objective, target = Infinity, parts: rules } = problem;
  const parts: Part[] = rules!.shares.filter((part) => part.target > 0).map((part) => ({ ...part, share: part.value }));
  const implied = parts.reduce((sum, part) => sum + part.target, 0);
  const hasItems = pricingOf(objective).itemsIn !== undefined;
  // Shares that are priced one by one each count on an element's whole weight, so the whole is worth pricing too.
  if (!hasItems || !reaches(implied, target)) parts.push({ share: null, objective, target });
  const rounds = hasItems ? 1 : ROUNDS_WITHOUT_ITEMS;
  const work = task.work / rounds;

  let best: (FoundList<RuleTerms> & { bound: number }) | undefined;
  let weights = parts.map(() => task.weights);
  let former = task.former;
  for (let round = 0; round < rounds; round++) {
    const linear: LinearPart[] = [];
    for (const [at, part] of parts.entries())
      linear.push(
        yield* linearize(problem, part, {
          ...task,
          former,
          weights: weights[at]!,
          work: work / (part.share === null ? 1 : parts.length),
        }),
      );
    const program = new RuleProgram(problem, linear, task);
    const found = yield* program.solve(work);
    if (!best || found.bound > best.bound) best = found;
    const { prices, threshold, factors } = program.relaxation;
    if (!(threshold > 0)) break;
    former = { ...found, threshold };
    weights = linear.map(({ share, amounts }, at) =>
      weights[at]!.map((before, index) => {
        const own = factors[at]! * (amounts[index]! - (share === null ? bonusOf(problem, task.pool[index]!) : 0));
        const left = task.weights[index]! - (prices[index]! - own) / threshold;
        // Taking turns creeps, so the whole goes as far again. The shares all move at once, and would overshoot.
        return index < task.paidCount ? 0 : Math.max(0, share === null ? 2 * left - before : (left + before) / 2) || 0;
      }),
    );
  }
  return { constant: best!.constant, terms: best!.terms };
}

function* linearize(problem: Problem, { share, objective, target }: Part, task: RuleTask): Steps<LinearPart> {
  const { pool, weights } = task;
  const pricing = pricingOf(objective);
  const amounts = Float64Array.from(pool, (element) => (share === null ? bonusOf(problem, element) : 0));
  yield;
  if (pricing.itemsIn) return { share, target, amounts, form: pricing.itemsIn(pool) };

  // Prices are sought near an answer that is good for this part alone, at these weights.
  const { members } = task.answer;
  const budget = members.reduce((sum, index) => sum + weights[index]!, 0);
  const subset = new Subset(() => objective.createSelection(pool), weights, task.meter);
  const own = new Goal(task.goal.hasTarget ? { target } : { budget });
  yield* fill(subset, own);
  yield* prune(subset, own);
  const answer = subset.snapshot();
  const goal = own.hasTarget && !own.isMet(answer.value) ? new Goal({ budget: answer.weight }) : own;
  const terms = task.former?.terms.parts.find((part) => part.share === share)?.terms;
  const former = terms === undefined ? undefined : { constant: 0, threshold: 0, terms };
  const form = yield* pricing.find({ ...task, goal, answer, former });
  const pricer = pricing.pricerOf(form.terms);
  for (const [index, element] of pool.entries()) {
    amounts[index]! += pricer.priceOf(element, 0);
    if (index % ELEMENTS_PER_STEP === 0) yield;
  }
  return { share, target, amounts, form };
}
