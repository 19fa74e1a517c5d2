// An input that represents itself, and is too large for every row to be a reference.
import { Account } from '../../core/account.js';
import { Batch } from '../../core/batch.js';
import { goalsUpToOwn, traceCurve } from '../../core/curve.js';
import { withDemand } from '../../core/demand-table.js';
import type { Assignment, DemandEntry } from '../../core/demand.js';
import { Engine } from '../../core/engine.js';
import { UsageError } from '../../core/errors.js';
import { percentIn } from '../../core/problem.js';
import { entryOfElement } from '../../core/sample/self.js';
import { type SplitObjective, withGivenOf } from '../../objectives/by-group.js';
import { SELF } from '../config/demand-rules.js';
import { loadEmptyDemand } from '../config/demand.js';
import { amount } from '../summary.js';
import { type Outcome, SHARE_BESIDE_CURVE } from './algorithms.js';
import type { HeldInput } from './held-input.js';
import { type Found, foundFrom, type Run } from './plan.js';
import { type Job, SearchPhase } from './search-phase.js';
import { levelsOf, surveyInput } from './survey.js';

const MAX_PASSES = 12;
const ROWS_ASSIGNED_AT_ONCE = 8192;

/** What a sample cannot do is refused before the work starts. */
function checkSampling({ options, settings, problem, curve }: Run, rows: number): void {
  const goal = settings.target ?? settings.budget;
  const sizeOf = (level: number | string | undefined): number => percentIn(level) ?? Number(level);
  const fault = [
    problem.share === 100 && 'cannot show that every row is served',
    options.algorithm === 'multi-pass' && 'does not go with --algorithm multi-pass',
    settings.similarity === 'rbf' && settings.bandwidth === undefined && 'needs a --bandwidth',
    curve?.levels?.some((level) => typeof level !== typeof goal || sizeOf(level) > sizeOf(goal)) &&
      'takes a curve only up to the goal, and written as the goal is',
  ].find(Boolean);
  if (!fault) return;
  throw new UsageError(
    `a sample would stand in for the ${amount(rows)} rows, and it ${fault}; ` +
      `--sample-size ${Math.max(30, rows)} makes every row a reference, if they fit in memory`,
  );
}

/** Every row's assignment, where the account has only those of the sample. */
async function assignAll({ problem }: Run, input: HeldInput, { outcomes, answers }: Found): Promise<void> {
  const parts = new Map(
    outcomes.map(({ group }, at) => {
      const [answer, assignments] = [answers[at]!, new Map<string, Assignment>()];
      const { serving } = answer.account;
      return [group, { serving, answer, waiting: new Map<string, DemandEntry>(), assignments }];
    }),
  );
  let count = 0;
  const assignWaiting = (): void => {
    for (const { serving, waiting, assignments } of parts.values()) {
      if (waiting.size === 0) continue;
      const account = new Account(withDemand(problem.objective, [...waiting.values()]), serving);
      // The keys are set first, so that they keep the input's order.
      for (const item of waiting.keys()) assignments.set(item, { item, element: null });
      for (const assignment of account.assignments()) assignments.set(assignment.item, assignment);
      waiting.clear();
    }
  };
  await input.pass(({ group, element }) => {
    parts.get(group)!.waiting.set(element.id, entryOfElement(problem.objective, element));
    if (++count % ROWS_ASSIGNED_AT_ONCE === 0) assignWaiting();
  });
  assignWaiting();
  for (const { answer, assignments } of parts.values()) answer.assignments = [...assignments.values()];
}

export async function solveSampled(run: Run, input: HeldInput): Promise<Found> {
  const { options, settings, config, curve, progress } = run;
  checkSampling(run, Math.max(...[...input.groups.values()].map(({ count }) => count)));
  const objective = await loadEmptyDemand(settings, { input: config?.input }, SELF);
  // The engines work out a share themselves, and find the pins as they come.
  const plain = { ...run.problem, share: undefined, pinned: undefined };
  const startOf = await surveyInput(input, plain, { ...run, curve: undefined, maxGroups: input.groups.size });
  const engineOf = (group: string): Engine =>
    new Engine({ ...withGivenOf(run.problem, group), objective, budget: startOf(group).problem.budget, prove: false });
  const engines = new Map([...input.groups.keys()].map((group) => [group, engineOf(group)]));

  for (let pass = 0, open = [...engines]; open.length > 0 && pass < MAX_PASSES; pass++) {
    const reviews = new Map(open.map(([group, engine]) => [group, { engine, epoch: engine.beginReview() }]));
    // The first pass only draws the sample.
    if (pass === 1) for (const [group, engine] of open) engine.startFrom(startOf(group).previous);
    const batch = new Batch();
    await input.pass(({ group, element }) => {
      if (reviews.has(group)) batch.offer(engines.get(group)!, element);
    });
    batch.flush();
    for (const { engine, epoch } of reviews.values()) engine.endReview(epoch);
    open = open.filter(([, engine]) => engine.needsReview);
  }
  const jobs = [...engines].map(
    ([group, engine]): Job<Outcome> =>
      function* (deadline) {
        const solution = yield* engine.finishSteps(curve ? deadline.part(SHARE_BESIDE_CURVE) : deadline);
        const weight = run.budgetShare === undefined ? 0 : (100 * solution.budget!) / run.budgetShare;
        const chosen = solution.elements.map((id) => engine.element(id)!);
        const own = { problem: engine.problem, stored: engine.stored(), solution };
        const points = curve && (yield* traceCurve(own, goalsUpToOwn(own, levelsOf(run, weight)), deadline));
        return { group, solution, chosen, texts: [], curve: points };
      },
  );
  const outcomes = await SearchPhase.during(run.problem, progress, (phase) => phase.run(jobs));
  const groups = new Map([...engines].map(([group, { problem }]) => [group, problem.objective]));
  const split: SplitObjective = { ...objective, groups };
  const found = foundFrom({ ...run, problem: { ...run.problem, objective: split } }, outcomes);

  for (const answer of found.answers) answer.isWhole = answer.solution.estimate === null;
  if (settings.prove) progress.note('--prove gives no bound where a sample stands in for the rows');
  if (curve ?? options.explain)
    progress.note('the gains, the points served and the curve are those of the sample, which flatters them');
  if (options.assign !== undefined) await assignAll(run, input, found);
  return found;
}
