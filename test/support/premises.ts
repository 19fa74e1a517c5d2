// What the paper's proof needs of STREAM's sets, by the objective's plain formula.
import type { Element } from '../../src/core/element.js';
import type { Engine } from '../../src/core/engine.js';
import { GuessScale } from '../../src/core/guesses/guess-scale.js';
import { residualOf } from '../../src/core/state/residual.js';

const SLACK = 1e-9;

/**
 * On each exponent the sets are disjoint, light and dense. Either one of them reaches the target, or each would turn
 * down every other current element. Undefined if all that holds.
 */
export function premisesFault(engine: Engine, current: readonly Element[]): string | undefined {
  const { pinned = [], excluded = [] } = engine.problem;
  const pins = engine.stored().filter(({ id }) => pinned.includes(id));
  const goal = residualOf(engine.problem, pins);
  const scale = new GuessScale(goal);
  const others = current.filter(({ id }) => !pinned.includes(id) && !excluded.includes(id));
  for (const exponent of new Set(engine.guesses().flatMap(({ from, to }) => [from, to]))) {
    const [limit, density] = [scale.weightLimit(exponent), scale.leastDensity(exponent)];
    const ids = engine.setsAt(exponent)!;
    const sets = ids.map((some) => {
      const elements = some.map((id) => engine.element(id)!);
      const weight = elements.reduce((sum, one) => sum + one.weight, 0);
      return { elements, weight, value: goal.objective.value(elements) };
    });
    const held = new Set(ids.flat());
    if (held.size < ids.flat().length) return `exponent ${exponent} holds an element twice`;
    if (sets.some(({ weight }) => weight > (scale.capacity(exponent) + limit) * (1 + SLACK)))
      return `exponent ${exponent} has a set that is too heavy`;
    if (sets.some(({ weight, value }) => value < weight * density * (1 - SLACK)))
      return `exponent ${exponent} has a set that is worth too little for its weight`;
    if (sets.some(({ value }) => value >= (goal.target ?? scale.guess(exponent)) * (1 - SLACK))) continue;
    // With a budget, the proof rests on a guess that is no higher than the optimum.
    if (goal.target === undefined && scale.guess(exponent) > goal.objective.value(others)) continue;
    const isWanted = (one: Element) =>
      sets.some(({ elements, value }) => {
        const gain = goal.objective.value([...elements, one]) - value;
        return gain > SLACK && (one.weight === 0 || (one.weight <= limit && gain > one.weight * density * (1 + SLACK)));
      });
    const lost = others.find((one) => !held.has(one.id) && isWanted(one));
    if (lost) return `would take ${lost.id} on exponent ${exponent}`;
  }
  return undefined;
}
