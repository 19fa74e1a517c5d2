// What a run is asked for, and its answers once the input is open.
import type { Problem } from '../../core/problem.js';
import { groupsOf } from '../../objectives/by-group.js';
import type { Answer } from '../answer/answer.js';
import type { Census } from '../../records/census/census.js';
import type { Config } from '../config/index.js';
import type { ProblemSettings } from '../config/problem-options.js';
import type { Input } from '../input.js';
import type { Progress } from '../progress.js';
import { solveInManyPasses, solveInOnePass, type Outcome, type Task } from './algorithms.js';
import { answerOf } from './answers.js';
import { SearchPhase } from './search-phase.js';
import type { SolveOptions } from './settings.js';
import { surveyInput, type Wishes } from './survey.js';

/** As in the service, unless a configuration says otherwise. */
const MAX_GROUPS = 10_000;

export interface Run extends Wishes {
  readonly options: SolveOptions;
  readonly config: Config | undefined;
  readonly settings: ProblemSettings;
  readonly problem: Problem;
  /** The input is its own demand, so the problem has none yet. */
  readonly isSelf: boolean;
  readonly progress: Progress;
}

/** One of each for every group, by name. */
export interface Found {
  readonly outcomes: Outcome[];
  readonly answers: Answer[];
}

/** Undefined if the input has no groups. */
export const maxGroupsOf = ({ options, config }: Run): number | undefined =>
  (options.groupBy ?? config?.input.groupBy) === undefined ? undefined : (config?.service.maxGroups ?? MAX_GROUPS);

export function foundFrom(run: Run, outcomes: Outcome[], census?: Census): Found {
  outcomes.sort((a, b) => (a.group < b.group ? -1 : 1));
  const context = { problem: run.problem, census, isGrouped: maxGroupsOf(run) !== undefined };
  return { outcomes, answers: outcomes.map((outcome) => answerOf(outcome, context)) };
}

interface Reading extends Pick<Task, 'keepsRecords'>, Partial<Pick<Task, 'canReread'>> {
  readonly census?: Census;
  readonly whole?: Input;
}

/** If `input` leaves needless elements out, a budget is still a share of the `whole`. */
export async function solveGroups(
  run: Run,
  input: Input,
  { keepsRecords, census, whole = input, canReread = true }: Reading,
): Promise<Found> {
  const { options, problem, progress } = run;
  const maxGroups = maxGroupsOf(run);
  const outcomes = await (options.algorithm === 'multi-pass' ? solveInManyPasses : solveInOnePass)({
    input,
    startOf: await surveyInput(run.budgetShare === undefined ? input : whole, problem, {
      ...run,
      maxGroups: maxGroups ?? 1,
    }),
    maxGroups,
    groupsWithDemand: [...(groupsOf(problem.objective)?.keys() ?? [])],
    keepsRecords,
    canReread,
    search: (work) => SearchPhase.during(problem, progress, work),
  });
  return foundFrom(run, outcomes, census);
}
