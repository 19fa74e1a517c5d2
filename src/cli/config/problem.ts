import { UsageError } from '../../core/errors.js';
import type { Objective } from '../../core/objective.js';
import type { Problem, ProblemOptions } from '../../core/problem.js';
import { resolveProblem } from '../../core/resolve-problem.js';
import { rulesOfElements } from '../../records/fields/rule-fields.js';
import type { SideOptions } from '../../records/files/side-tables.js';
import { readOptionsOf } from '../flags/reading.js';
import { representsItself, SELF } from './demand-rules.js';
import { loadEmptyDemand } from './demand.js';
import type { Config } from './index.js';
import { loadObjective } from './objectives.js';
import { loadObjectiveWithFiles } from './problem-files.js';
import type { ProblemSettings } from './problem-options.js';

/** Under `where` or `targetPer`, a file of values becomes a wanted list. Its share is still of what is reachable. */
function usualShareOf({ settings: own = {} }: Objective, { itemValues, need, needs, target }: ProblemSettings) {
  const wasValues = itemValues !== undefined && (need ?? needs) === undefined && own.wanted !== undefined;
  return wasValues && typeof target === 'string' ? 'reachable' : undefined;
}

export function problemWith(objective: Objective, settings: ProblemSettings): Problem {
  const { target, budget, epsilon, bound, mode, maximizer, seed, effort, maxStoredElements, maxGuesses } = settings;
  const { shareOf, revision, prove, changeCost, pinned, excluded } = settings;
  const goal = { target, budget, epsilon, bound, revision, pinned, excluded } as Omit<ProblemOptions, 'objective'>;
  const limits = { maxStoredElements, maxGuesses };
  const { atLeast, atMost, targetPer, bonus } = settings;
  const rules = { atLeast, atMost, targetPer, bonus };
  const search = { mode, maximizer, seed, effort, timeLimit: settings.timeLimit, prove, changeCost };
  return resolveProblem({
    objective,
    ...goal,
    ...rules,
    shareOf: shareOf ?? usualShareOf(objective, settings),
    ...search,
    ...limits,
  });
}

export async function loadProblem(settings: ProblemSettings, side: SideOptions = {}): Promise<Problem> {
  return problemWith(await loadObjective(settings, side), settings);
}

/** A configuration's objective, whose references may share the input's fields. A demand from a topic is still empty. */
export async function loadObjectiveOf(config: Config, note?: SideOptions['note']): Promise<Objective> {
  const { problem, input, demand, topics } = config;
  const side = { payload: input.fields.point ?? input.fields.vector, groupBy: input.groupBy, note };
  const objective = await (demand || representsItself(problem, false)
    ? loadEmptyDemand(problem, config, demand ? [] : SELF)
    : loadObjectiveWithFiles(problem, side));
  if (topics.assignments !== undefined && !objective.demand)
    throw new UsageError(`topics.assignments needs items or points to assign, and ${objective.name} has none`);
  return objective;
}

export async function loadProblemOf(config: Config, note?: SideOptions['note']): Promise<Problem> {
  const problem = problemWith(await loadObjectiveOf(config, note), config.problem);
  if (config.problem.given === undefined) return problem;
  const { withGiven } = await import('./given.js');
  const { given, within, minSimilarity } = config.problem;
  const settings = { objective: problem.objective, input: config.input, within, minSimilarity };
  return withGiven(problem, given, readOptionsOf({}, { ...settings, rules: rulesOfElements(problem) }), { note });
}
