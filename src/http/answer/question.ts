import type { Served } from '../../core/demand.js';
import type { Objective } from '../../core/objective.js';
import type { Problem } from '../../core/problem.js';
import type { Solution } from '../../core/solution.js';
import { groupsOf } from '../../objectives/by-group.js';
import { type Filters, Where } from '../../records/fields/where.js';

const METRES_IN: Record<string, number> = { km: 1000, m: 1, mi: 1609.344 };

/** What the elements do for an objective that counts no items: with a target, and with a budget. */
const AIMS: Record<string, [(amount: string) => string, string]> = {
  intervals: [(amount) => `cover a length of ${amount}`, 'cover the greatest length'],
  cut: [(amount) => `cut edges worth ${amount}`, 'cut the most edges by value'],
  'facility-location': [
    (amount) => `represent the points with a total similarity of ${amount}`,
    'represent the points best',
  ],
  'log-det': [(amount) => `have a variety (log-det) of ${amount}`, 'are the most varied'],
};

const inDigits = (number: number): string =>
  number !== 0 && (number < 1e-6 || number >= 1e15)
    ? String(number)
    : number.toLocaleString('en', { maximumSignificantDigits: 12 });

/** The distance within which an element serves a point: in metres on the Earth, and as given on a plane. */
export function reachOf({ settings }: Objective): number | undefined {
  const reach = Number.parseFloat(String(settings?.within));
  return Number.isNaN(reach) ? undefined : reach;
}

function distanceOf(objective: Objective): string {
  const [reach, unit] = [reachOf(objective), objective.demand?.unit];
  const least = objective.settings?.minSimilarity;
  if (typeof least === 'number') return ` with a similarity of at least ${inDigits(least)}`;
  if (reach === undefined) return '';
  return ` within ${unit ? `${inDigits(reach / METRES_IN[unit]!)} ${unit}` : `a distance of ${inDigits(reach)}`}`;
}

/** By default a share leaves out what no element reaches, and the question must not promise more. */
function wholeOf(nouns: string, { share, shareOf }: Problem, solution?: Solution): string {
  if (shareOf === 'all') return `all ${nouns}`;
  const reachable = `the reachable ${nouns}`;
  if (!solution || solution.total === null) return shareOf === 'reachable' ? reachable : `the ${nouns}`;
  return solution.target! >= (solution.total * share! * (1 - 1e-9)) / 100 ? `all ${nouns}` : reachable;
}

function aimForItems(problem: Problem, target: number | null, solution?: Solution, served?: readonly Served[]): string {
  const { objective, share } = problem;
  const { settings = {}, demand } = objective;
  const noun = demand!.noun;
  const hasNeeds = 'need' in settings || 'needs' in settings || served?.some(({ need }) => need !== 1);
  const hasValues = 'values' in settings || served?.some(({ value }) => value !== 1);
  const verb = noun === 'point' ? 'serve' : 'cover';
  const rest = `${distanceOf(objective)}${hasValues ? ', by value' : ''}`;
  if (target === null)
    return `${hasNeeds ? `meet the most of the ${noun}s’ needs` : `${verb} the most ${noun}s`}${rest}`;
  if (share !== undefined) {
    const whole = wholeOf(`${noun}s`, problem, solution);
    return `${hasNeeds ? `meet ${share}% of the needs of` : `${verb} ${share}% of`} ${whole}${rest}`;
  }
  const amount = inDigits(target);
  if (hasNeeds) return `meet ${amount} of the ${noun}s’ needs${rest}`;
  // Each group's demand, or one that changes, may have values of its own.
  const mayHaveValues = hasValues || (!served && (demand!.table?.isChanging || groupsOf(objective)));
  return `${verb} ${mayHaveValues ? `${noun}s worth ${amount}` : `${amount} ${noun}${target === 1 ? '' : 's'}`}${distanceOf(objective)}`;
}

function aimOf(problem: Problem, solution?: Solution, served?: readonly Served[]): string {
  const { objective, share } = problem;
  const { target = null } = solution ?? problem;
  if (objective.name === 'facility-location') {
    if (share !== undefined)
      return `represent the points with ${share}% of the ${problem.ignoresReach ? 'highest' : 'reachable'} similarity`;
  } else if (objective.shares && objective.demand) return aimForItems(problem, target, solution, served);
  if (share !== undefined) return `cover ${share}% of ${objective.name === 'intervals' ? 'the length' : 'the value'}`;
  const [withTarget, withBudget] = Object.hasOwn(AIMS, objective.name)
    ? AIMS[objective.name]!
    : [(amount: string) => `reach a value of ${amount}`, 'have the most value'];
  return target === null ? withBudget : withTarget(inDigits(target));
}

/** The problem as a sentence. A solution's own target or budget counts, since the problem may have moved on. */
export function questionOf(problem: Problem, solution?: Solution, served?: readonly Served[]): string {
  const { budget = null } = solution ?? problem;
  const cost = budget === null ? 'for the least weight' : `for a weight of at most ${inDigits(budget)}`;
  const each = problem.targetPer === undefined ? '' : `, in each ${problem.targetPer}`;
  return `Which elements ${aimOf(problem, solution, served)}${each}, ${cost}?`;
}

/** The rules in a few words each, but for `targetPer`, which is part of the question. */
export function ruleTerms({ atLeast = {}, atMost = {}, bonus = {}, given }: Problem): string[] {
  return [
    ...Object.entries(atLeast).map(([field, count]) => `at least ${inDigits(count)} for each ${field}`),
    ...Object.entries(atMost).map(([field, count]) => `at most ${inDigits(count)} for each ${field}`),
    ...Object.entries(bonus).map(([field, factor]) => `a bonus of ${inDigits(factor)} × ${field}`),
    ...(given ? [`${inDigits(given.length)} given`] : []),
  ];
}

function filterTerms({ input, demand }: Filters): string[] {
  return Object.entries({ elements: input, demand }).flatMap(([what, section]) => {
    const where = Where.of(section?.where);
    return where ? [`only ${what} with ${where.text}`] : [];
  });
}

/** The settings that the question leaves out. */
export function termsOf(problem: Problem, filters: Filters = {}): string {
  const { objective, epsilon, pinned, excluded } = problem;
  const lists = Object.entries({ pinned, excluded }).filter(([, ids]) => ids?.length);
  const counts = lists.map(([name, ids]) => `${inDigits(ids!.length)} ${name}`);
  return [objective.name, `ε = ${epsilon}`, ...filterTerms(filters), ...counts, ...ruleTerms(problem)].join(' · ');
}
