import type { Element } from '../element.js';
import { describeValue } from '../errors.js';
import type { Problem } from '../problem.js';
import { reaches } from '../search/goal.js';
import type { Solution } from '../solution.js';
import { amount } from '../state/share.js';
import { bonusOf } from './fields.js';
import { splitOf } from './goal-parts.js';
import { isGiven } from './options.js';
import { valueOf } from './progress.js';

/** What the rules have to do with an element's being in an answer or not, as sentences. `targetPer` needs the `chosen` ones. */
export function ruleReasons<Payload>(
  problem: Problem<Payload>,
  { elements, rules = [] }: Pick<Solution, 'elements' | 'rules'>,
  element: Element<Payload>,
  chosen?: readonly Element<Payload>[],
): string[] {
  if (isGiven(problem, element.id)) return ['It is given, so it counts already, costs nothing, and is in no answer.'];
  const isChosen = elements.includes(element.id);
  const others = chosen?.filter(({ id }) => id !== element.id);
  const reasons: string[] = [];
  for (const { rule, field, value, asked, reached } of rules) {
    if (value === null) continue;
    const name = `${field} ${describeValue(value)}`;
    if (rule === 'targetPer' && isChosen && others) {
      const part = splitOf(problem.objective, field!).shares.find((one) => one.value === value)?.objective;
      const left = part ? valueOf({ ...problem, objective: part, bonus: undefined }, others) : reached;
      if (!reaches(left, Math.min(asked, reached)))
        reasons.push(`Without it, ${name} would have ${amount(left)} of the ${amount(asked)} that targetPer asks for.`);
    }
    if (element.fields?.[field!] !== value) continue;
    if (rule === 'atLeast' && reached < asked + (isChosen ? 1 : 0))
      reasons.push(`Its ${name} needs at least ${asked}, and the answer has ${reached}${isChosen ? ' with it' : ''}.`);
    if (rule === 'atMost' && !isChosen && reached >= asked)
      reasons.push(`Its ${name} is at its limit of ${asked}, so another with that ${field} would have to go.`);
  }
  const bonus = problem.bonus && element.fields && bonusOf(problem, element);
  if (bonus) reasons.push(`Its bonus ${isChosen ? 'adds' : 'would add'} ${amount(bonus)} to the value.`);
  return reasons;
}
