// A run stores what its own goal needs. These engines read along with it, and store what a curve's other points need.
import type { Element } from '../element.js';
import { Engine } from '../engine.js';
import type { Problem } from '../problem.js';
import { isListed } from '../state/id-lists.js';
import { residualOf } from '../state/residual.js';
import type { Screen } from '../state/types.js';
import { type CurveGoal, levelOf, problemAt } from './goals.js';

interface Lookout {
  /** What is left of its point once the pins are paid for. */
  readonly problem: Problem;
  /** It sees the elements that weigh less than this. */
  limit: number;
  engine?: Engine;
}

/**
 * The highest point has a lookout if it lies above the run's goal. A lower point can use what is stored for a higher
 * one, with one exception: an element that is too large for it may have covered what lighter ones offer, so that those
 * were turned down. Its lookout therefore sees only what is lighter than such an element. Where weights are equal, or
 * elements are small, that is nothing.
 */
export class Lookouts {
  private readonly all: Lookout[];
  private readonly top: Lookout | undefined;

  constructor(
    private readonly problem: Problem,
    pins: readonly Element[],
    goals: readonly CurveGoal[],
  ) {
    const own = levelOf(problem);
    const highest = Math.max(own, ...goals.map(levelOf));
    const lookoutFor = (goal: CurveGoal, limit: number): Lookout[] => {
      const counted = { pinned: undefined, given: undefined, bonus: undefined, targetPer: undefined };
      const rest = { ...residualOf(problemAt(problem, goal), pins), ...counted, effort: 0 };
      return levelOf(rest) > 0 ? [{ problem: rest, limit }] : [];
    };
    // The guesses for a target take what a target of half of it needs.
    const isAtRisk = (level: number): boolean => level < (problem.budget === undefined ? highest / 2 : highest);
    const lower = goals.filter((goal) => isAtRisk(levelOf(goal)) && levelOf(goal) !== own);
    const top = highest > own ? lookoutFor(goals.at(-1)!, Infinity) : [];
    this.top = top[0];
    this.all = [...top, ...lower.flatMap((goal) => lookoutFor(goal, 0))];
  }

  /** `isStored` says whether the run has stored it. */
  offer(element: Element, isStored: boolean): void {
    if (isListed(this.problem, element.id)) return;
    for (const lookout of this.all) {
      if (element.weight >= lookout.limit) continue;
      const isKept = (lookout.engine ??= new Engine(lookout.problem)).offerElement(element);
      if (lookout === this.top) isStored ||= isKept;
    }
    if (isStored) this.raiseLimits(element);
  }

  /** It turns down what both the run and the lookouts would. */
  screenWith(run: Screen): Screen {
    const seeing = (weight: number): Lookout[] => this.all.filter(({ limit }) => weight < limit);
    return {
      mayStore: (element) =>
        run.mayStore(element) || seeing(element.weight).some(({ engine }) => engine?.mayStore(element) ?? true),
      turnsDownItems: (weight, items) =>
        run.turnsDownItems(weight, items) &&
        seeing(weight).every(({ engine }) => engine?.turnsDownItems(weight, items)),
    };
  }

  stored(): Element[] {
    return this.all.flatMap(({ engine }) => engine?.stored() ?? []);
  }

  private raiseLimits(element: Element): void {
    let value: number | undefined;
    for (const lookout of this.all) {
      if (element.weight <= lookout.limit) continue;
      const { objective, target, budget } = lookout.problem;
      const isTooLarge =
        target === undefined ? element.weight > budget! : (value ??= objective.value([element])) > target / 2;
      if (isTooLarge) lookout.limit = element.weight;
    }
  }
}
