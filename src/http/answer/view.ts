// Turns an answer into what both the live page and a report show.
import type { Account } from '../../core/account.js';
import type { CurvePoint } from '../../core/curve.js';
import type { Problem } from '../../core/problem.js';
import type { Solution } from '../../core/solution.js';
import type { Filters } from '../../records/fields/where.js';
import { type DemandSummary, mapOf, type MapView, summaryOf } from './demand.js';
import { questionOf, termsOf } from './question.js';

export interface Answer {
  /** Left out where there are no groups. */
  readonly group?: string;
  /** The group's own. */
  readonly problem: Problem;
  readonly filters?: Filters;
  readonly solution: Solution;
  /** Without it there is no ranking, no map and no list of what is uncovered. */
  readonly account?: Account;
  /** True if the account knows every item, which the solution's total may not show. */
  readonly isWhole?: boolean;
  readonly curve?: readonly CurvePoint[];
}

/** All but the id need an account. `serves` counts the items or points that are assigned to it. */
interface ChosenRow {
  readonly id: string;
  readonly weight?: number;
  readonly gain?: number;
  readonly loss?: number;
  readonly serves?: number;
}

export interface AnswerView {
  readonly group: string;
  readonly question: string;
  readonly terms: string;
  readonly figures: Figures;
  /** In greedy order, where there is an account. */
  readonly chosen: readonly ChosenRow[];
  readonly demand: DemandSummary | null;
  readonly map: MapView | null;
  /** With the number of elements in place of their ids. */
  readonly curve: readonly (Omit<CurvePoint, 'elements'> & { readonly elements: number })[] | null;
}

/** A solution with no list of ids. */
type Figures = Omit<Solution, 'elements' | 'bicriteria'> & { readonly chosen: number };

/** The most points that one page draws, and the most uncovered ones that it lists. Its groups share them. */
const ROOM = { points: 200_000, listed: 20_000 };
const LEAST_ROOM = 100;

export function figuresOf({ elements, ...rest }: Solution): Figures {
  const lists = { bicriteria: undefined, added: undefined, removed: undefined };
  return { ...rest, ...lists, chosen: elements.length };
}

function chosenRows(account: Account): ChosenRow[] {
  const counts = account.objective.demand && new Map<string | null, number>();
  if (counts) for (const { element } of account.served()) counts.set(element, (counts.get(element) ?? 0) + 1);
  return account
    .ranking()
    .map(({ id, weight, gain, loss }) => ({ id, weight, gain, loss, serves: counts && (counts.get(id) ?? 0) }));
}

/** `groups` is the number of answers that go into the same page. */
export function viewOf(answer: Answer, groups = 1): AnswerView {
  const { group = 'default', problem, solution, account, curve } = answer;
  const roomFor = (what: keyof typeof ROOM): number => Math.max(LEAST_ROOM, Math.floor(ROOM[what] / groups));
  const served = account?.objective.demand && account.served();
  return {
    group,
    question: questionOf(problem, solution, served),
    terms: termsOf(problem, answer.filters),
    figures: figuresOf(solution),
    chosen: account ? chosenRows(account) : solution.elements.map((id) => ({ id })),
    demand: served ? summaryOf(account, answer, roomFor('listed')) : null,
    map: served ? mapOf(account, roomFor('points')) : null,
    curve:
      curve?.map(({ elements, ...level }) => ({
        ...level,
        elements: elements.length,
      })) ?? null,
  };
}
