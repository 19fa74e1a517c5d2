// How an answer stands to each part of its rules.
import type { Element } from '../element.js';
import type { Problem } from '../problem.js';
import { reaches } from '../search/goal.js';
import type { PartProgress } from '../solution.js';
import { bonusOf } from './fields.js';
import { paidOf, partsOf, splitOf } from './goal-parts.js';
import { countsOf } from './parts.js';

type Elements<Payload> = readonly Element<Payload>[];

/** The value of a whole answer, with the given records and the bonus. */
export function valueOf<Payload>(problem: Problem<Payload>, chosen: Elements<Payload>): number {
  const counted = paidOf(problem, chosen);
  const plain = counted.length === 0 ? 0 : problem.objective.value(counted);
  return chosen.reduce((sum, element) => sum + bonusOf(problem, element), plain);
}

/** How much of an answer's value its scores give. */
export const bonusIn = (rules: readonly PartProgress[] = []): number =>
  rules.reduce((sum, { rule, reached }) => sum + (rule === 'bonus' ? reached : 0), 0);

/** `chosen` has the pins. `stored` has an element with each field that any has, and is undefined while there is no element. */
export function progressOf<Payload>(
  problem: Problem<Payload>,
  chosen: Elements<Payload>,
  stored: Elements<Payload> | undefined,
): PartProgress[] {
  const { objective, atLeast = {}, atMost = {}, bonus = {}, targetPer, given } = problem;
  const { minimums, shares } = problem.parts ?? partsOf(problem);
  const all: PartProgress[] = [];
  type Figures = Pick<PartProgress, 'asked' | 'met'> & Partial<PartProgress>;
  const add = (rule: PartProgress['rule'], field: string | null, { asked, met, ...more }: Figures): void =>
    void all.push({ rule, field, value: null, asked, reached: 0, total: null, met, ...more });

  for (const [field, asked] of Object.entries(atLeast)) {
    const counts = countsOf(chosen, field);
    const own = minimums.filter((minimum) => minimum.field === field);
    if (stored && own.length === 0) add('atLeast', field, { asked, met: false });
    for (const { value } of own) {
      const reached = counts.get(value) ?? 0;
      add('atLeast', field, { value, asked, reached, met: reached >= asked });
    }
  }
  for (const [field, asked] of Object.entries(atMost)) {
    if (stored && countsOf(stored, field).size === 0) add('atMost', field, { asked, met: false });
    for (const [value, reached] of [...countsOf(chosen, field)].sort(([a], [b]) => (a < b ? -1 : 1)))
      add('atMost', field, { value, asked, reached, met: reached <= asked });
  }
  const split = targetPer && splitOf(objective, targetPer);
  // Records that came before the field was asked for may have it.
  if (split && split.valueCount + split.unread === 0 && objective.demand!.table!.entries().length > 0)
    add('targetPer', targetPer, { asked: 0, met: false });
  for (const { field, value, objective: part, target, total } of shares) {
    const served = valueOf({ ...problem, objective: part, bonus: undefined }, chosen);
    const met = reaches(served, target);
    add('targetPer', field, { value, asked: target, reached: met ? Math.max(served, target) : served, total, met });
  }
  for (const [field, asked] of Object.entries(bonus)) {
    const reached = chosen.reduce((sum, element) => sum + bonusOf({ bonus: { [field]: asked } }, element), 0);
    add('bonus', field, { asked, reached, met: true });
  }
  if (given) add('given', null, { asked: given.length, reached: objective.value(given), met: true });
  return all;
}
