import type { Account } from '../../core/account.js';
import type { Element } from '../../core/element.js';
import type { RecordErrorCode } from '../../core/errors.js';
import type { Problem } from '../../core/problem.js';
import { hasRules, isGiven } from '../../core/rules/options.js';
import { keepsParts, ruleReasons } from '../../core/rules/reasons.js';
import type { Solution } from '../../core/solution.js';
import { isExcluded, isPinned } from '../../core/state/id-lists.js';
import { withItems } from '../answer/explain.js';
import { amount, counted, listed, printable } from '../summary.js';

/** Why an id is not among the elements to choose from. */
export interface LeftOut {
  readonly state: 'excluded' | 'filtered' | 'unusable' | 'absent';
  readonly reason: string;
  /** As in a dead letter's header. */
  readonly code?: RecordErrorCode;
  /** Set if it is excluded because it counts already. */
  readonly given?: true;
}

interface Chosen {
  readonly state: 'chosen';
  readonly weight: number;
  readonly pinned: boolean;
  readonly rank: number;
  readonly gain: number;
  readonly loss: number;
  readonly items?: string[];
  /** What the rules have to do with it, as sentences. */
  readonly rules?: string[];
}

interface Unchosen {
  readonly state: 'unchosen';
  readonly weight: number;
  readonly gain: number;
  readonly items?: string[];
  readonly needless: string[];
  /** What those weigh together. */
  readonly needlessWeight: number;
  readonly rules?: string[];
}

export type Verdict = { readonly group?: string } & (Chosen | Unchosen | LeftOut);

/** Undefined unless the problem itself keeps the id out of every answer. */
export function barredBy(problem: Problem, id: string): LeftOut | undefined {
  const reason = 'it counts toward the value at no cost, and so is never chosen';
  if (isGiven(problem, id)) return { state: 'excluded', given: true, reason };
  return isExcluded(problem, id) ? { state: 'excluded', reason: 'the problem lists it as excluded' } : undefined;
}

/** A group that has no solution yet has chosen nothing. */
interface Judged {
  readonly account: Account;
  readonly problem: Problem;
  readonly solution?: Pick<Solution, 'elements' | 'rules'>;
}

export function judge(element: Element, { account, problem, solution = { elements: [] } }: Judged): Chosen | Unchosen {
  const { id } = element;
  const chosen = account.chosen.find((one) => one.id === id);
  const rules = hasRules(problem) ? ruleReasons(problem, solution, chosen ?? element, account.chosen) : undefined;
  if (chosen) {
    const ranking = account.ranking();
    const at = ranking.findIndex((ranked) => ranked.id === id);
    const { weight, gain, loss, items } = ranking[at]!;
    return { state: 'chosen', weight, pinned: isPinned(problem, id), rank: at + 1, gain, loss, items, rules };
  }
  const { gain, items, needless } = account.ifAdded(element, problem.pinned, keepsParts(problem, solution));
  const weights = new Map(account.chosen.map((one) => [one.id, one.weight]));
  const needlessWeight = needless.reduce((sum, one) => sum + weights.get(one)!, 0);
  return { state: 'unchosen', weight: element.weight, gain, items, needless, needlessWeight, rules };
}

const asRuleLine = (sentence: string): string => `rule: ${sentence}`;

function linesOf(verdict: Verdict): string[] {
  if (verdict.state === 'chosen') {
    const { weight, pinned, rank, loss, items, rules = [] } = verdict;
    return [
      `is ${pinned ? 'pinned, and so ' : ''}chosen. It weighs ${amount(weight)}, and is number ${amount(rank)} in the ranking.`,
      `it alone provides ${withItems(loss, items)}`,
      ...rules.map(asRuleLine),
    ];
  }
  if (verdict.state !== 'unchosen') return [`is ${verdict.given ? 'given' : verdict.state}: ${verdict.reason}`];
  const { weight, gain, items, needless, needlessWeight, rules = [] } = verdict;
  const spared = `${counted(needless.length, 'element')} needless, weighing ${amount(needlessWeight)}`;
  return [
    `is not chosen. It weighs ${amount(weight)}.`,
    `it would add ${withItems(gain, items)}`,
    `it would make ${needless.length === 0 ? 'no element needless' : `${spared}: ${listed(needless, printable)}`}`,
    ...rules.map(asRuleLine),
  ];
}

export function describeVerdict(id: string, verdict: Verdict): string {
  const group = verdict.group === undefined ? '' : `${printable(verdict.group)}: `;
  // A reason may quote a record.
  const lines = linesOf(verdict).map((line) => line.replace(/\p{Control}/gu, ' '));
  return `${group}${printable(id)} ${lines.join('\n  ')}`;
}
