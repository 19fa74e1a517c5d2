import type { Element } from '../element.js';
import { describeValue } from '../errors.js';
import type { Problem } from '../problem.js';
import { reaches } from '../search/goal.js';
import type { PartProgress, Solution } from '../solution.js';
import { amount } from '../wording.js';
import { bonusOf } from './fields.js';
import { splitOf } from './goal-parts.js';
import { isGiven } from './options.js';
import { countsOf } from './parts.js';
import { valueOf } from './progress.js';

/** What these elements and the given records give to one part of `targetPer`. Undefined if the demand has no such part. */
function servedIn<Payload>(
  problem: Problem<Payload>,
  { field, value }: PartProgress,
  elements: readonly Element<Payload>[],
) {
  const objective = splitOf(problem.objective, field!).shares.find((one) => one.value === value)?.objective;
  return objective && valueOf({ ...problem, objective, bonus: undefined }, elements);
}

/** Tests whether other elements do as much for each minimum and each share as the answer does, or as is asked. */
export function keepsParts<Payload>(
  problem: Problem<Payload>,
  { rules }: Pick<Solution, 'rules'>,
): ((elements: readonly Element<Payload>[]) => boolean) | undefined {
  const holds = (part: PartProgress, elements: readonly Element<Payload>[]): boolean => {
    const least = Math.min(part.asked, part.reached);
    if (part.rule === 'atLeast') return (countsOf(elements, part.field!).get(part.value!) ?? 0) >= least;
    return part.rule !== 'targetPer' || reaches(servedIn(problem, part, elements) ?? least, least);
  };
  return rules && ((elements) => rules.every((part) => holds(part, elements)));
}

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
  for (const part of rules) {
    const { rule, field, value, asked, reached } = part;
    if (value === null) continue;
    const name = `${field} ${describeValue(value)}`;
    if (rule === 'targetPer' && isChosen && others) {
      const left = servedIn(problem, part, others) ?? reached;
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
