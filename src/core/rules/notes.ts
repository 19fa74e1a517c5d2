// Says which rule is in the way of an answer.
import type { Element } from '../element.js';
import { describeValue } from '../errors.js';
import type { Problem } from '../problem.js';
import { reaches } from '../search/goal.js';
import type { PartProgress } from '../solution.js';
import { describeIds, isPinned } from '../state/id-lists.js';
import { amount } from '../state/share.js';
import { MAX_SHARE_PARTS, splitOf } from './goal-parts.js';
import { bonusIn, progressOf, valueOf } from './progress.js';

const NAMED_IN_A_NOTE = 5;

/** What is known of the elements that the answer was chosen from. */
export interface Known<Payload> {
  readonly stored: readonly Element<Payload>[];
  /** False while there has been no element. */
  readonly hasAny: boolean;
  /** Every current element has had its chance to be stored. */
  readonly isReviewed: boolean;
}

interface Verdict {
  readonly rules: PartProgress[];
  /** True if every rule is known to hold. */
  readonly holds: boolean;
  readonly notes: string[];
}

const nameOfRule = ({ rule, field, asked }: Pick<PartProgress, 'rule' | 'field' | 'asked'>): string =>
  rule === 'targetPer' ? `targetPer ${field}` : `${rule} ${field}=${asked}`;

function listed(phrases: readonly string[]): string {
  const more = phrases.length - NAMED_IN_A_NOTE;
  return phrases.slice(0, NAMED_IN_A_NOTE).join('; ') + (more > 0 ? `; and ${more} more` : '');
}

/** How a whole answer, which is worth `value`, stands to its rules. */
export function judge<Payload>(
  problem: Problem<Payload>,
  { elements: chosen, value }: { elements: readonly Element<Payload>[]; value: number },
  { stored, hasAny, isReviewed }: Known<Payload>,
): Verdict {
  const { target = 0, atMost } = problem;
  const rules = progressOf(problem, chosen, hasAny ? stored : undefined);
  const unmet = rules.filter((part) => !part.met && part.value !== null);
  const isShort = unmet.length > 0 || value < target;
  // What all the stored elements together come to, whatever they weigh.
  const key = ({ rule, field, value }: PartProgress): string => JSON.stringify([rule, field, value]);
  const utmost = new Map((unmet.length > 0 ? progressOf(problem, stored, stored) : []).map((one) => [key(one), one]));
  const byRule = new Map<string, string[]>();
  for (const part of unmet) {
    const phrase = describeUnmet(part, utmost.get(key(part))!, isReviewed);
    if (!byRule.get(nameOfRule(part))?.push(phrase)) byRule.set(nameOfRule(part), [phrase]);
  }
  const isHeldBack = unmet.some((part) => utmost.get(key(part))!.met);
  const isLimitInTheWay =
    atMost && isShort && (isHeldBack || (value < target && reaches(valueOf(problem, stored), target)));
  const inChosen = new Set(chosen.map(({ id }) => id));
  const leftOut = stored.map(({ id }) => id).filter((id) => isPinned(problem, id) && !inChosen.has(id));

  const faults = [
    ...rules.filter((part) => !part.met && part.value === null).map((part) => noteOnUnknown(part, isReviewed)),
    ...[...byRule].map(([rule, phrases]) => `The rule ${rule} is not met: ${listed(phrases)}.`),
    isHeldBack &&
      problem.budget !== undefined &&
      `No choice was found that meets atLeast within the budget of ${amount(problem.budget)}.`,
    isLimitInTheWay && noteOnLimits(problem, rules),
    leftOut.length > 0 && `Pinned, but left out of the answer, since it would break atMost: ${describeIds(leftOut)}.`,
    problem.parts?.isBlind &&
      'The rule atLeast is not known to hold until a review has shown which values the elements have.',
    noteOnSplit(problem),
  ].filter((note) => typeof note === 'string');
  const ofBonus = problem.bonus && problem.demand && noteOnBonus(rules);
  return { rules, holds: faults.length === 0, notes: ofBonus ? [...faults, ofBonus] : faults };
}

function describeUnmet(part: PartProgress, utmost: PartProgress, isReviewed: boolean): string {
  const has = `${describeValue(part.value)} has ${amount(part.reached)} of ${amount(part.asked)}`;
  if (utmost.met) return has;
  if (part.rule === 'targetPer') return `${has}, and all the stored elements give it ${amount(utmost.reached)}`;
  return `${has}, and ${isReviewed ? 'no more elements have that value' : 'only a review can find more'}`;
}

function noteOnUnknown(part: PartProgress, isReviewed: boolean): string {
  const start = `The rule ${nameOfRule(part)} reads the field ${describeValue(part.field)}, which no`;
  if (part.rule === 'targetPer') return `${start} record of the demand has.`;
  return isReviewed
    ? `${start} record has.`
    : `${start} stored element has. A review will show whether others have it.`;
}

/** The limits that the answer has used up are those that bind. */
function noteOnLimits({ atMost }: Problem, rules: readonly PartProgress[]): string | false {
  const full = rules.filter(({ rule, asked, reached }) => rule === 'atMost' && reached >= asked);
  const fields = full.length > 0 ? [...new Set(full.map(({ field }) => field!))] : Object.keys(atMost!);
  const names = fields.map((field) => nameOfRule({ rule: 'atMost', field, asked: atMost![field]! })).join(' and ');
  const where =
    full.length > 0 ? ` The answer is at that limit for ${describeIds(full.map(({ value }) => value!))}.` : '';
  return `No choice was found that meets the goal within ${names}, though the elements could without it.${where}`;
}

function noteOnSplit({ objective, targetPer }: Problem): string | false {
  if (targetPer === undefined) return false;
  const { valueCount, unread } = splitOf(objective, targetPer);
  const start = `The rule targetPer ${targetPer} is not known to hold:`;
  if (valueCount > MAX_SHARE_PARTS)
    return `${start} it takes up to ${MAX_SHARE_PARTS} values, and there are ${valueCount}.`;
  return (
    unread > 0 && `${start} ${unread} records of the demand came without that field being read, and must come again.`
  );
}

function noteOnBonus(rules: readonly PartProgress[]): string {
  return `The value has a bonus of ${amount(bonusIn(rules))} in it, which counts toward the target, though that is a share of the demand alone.`;
}
