import { resolveProblem, type Problem, type ProblemOptions } from '../../core/problem.js';
import type { SideOptions } from '../../records/files/side-tables.js';
import type { Config } from './index.js';
import { loadObjective } from './objectives.js';
import type { ProblemSettings } from './problem-options.js';

export async function loadProblem(settings: ProblemSettings, side: SideOptions = {}): Promise<Problem> {
  const objective = await loadObjective(settings, side);
  const { target, budget, epsilon, bound, mode, maximizer, seed, effort, maxStoredElements, maxGuesses } = settings;
  const { shareOf, revision, prove, changeCost, pinned, excluded } = settings;
  const goal = { target: target as ProblemOptions['target'], budget, epsilon, bound, revision, pinned, excluded };
  const limits = { maxStoredElements, maxGuesses };
  return resolveProblem({ objective, ...goal, shareOf, mode, maximizer, seed, effort, prove, changeCost, ...limits });
}

/** A configuration's problem, whose references may share the input's fields. */
export function loadProblemOf({ problem, input }: Config, note?: SideOptions['note']): Promise<Problem> {
  return loadProblem(problem, { payload: input.fields.point ?? input.fields.vector, groupBy: input.groupBy, note });
}
