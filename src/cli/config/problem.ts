import { resolveProblem, type Problem } from '../../core/problem.js';
import type { SideOptions } from '../../records/files/side-tables.js';
import { loadObjective } from './objectives.js';
import type { ProblemSettings } from './problem-options.js';

export async function loadProblem(settings: ProblemSettings, side: SideOptions = {}): Promise<Problem> {
  const objective = await loadObjective(settings, side);
  const { target, budget, epsilon, bound, mode, maximizer, seed, effort, maxStoredElements, maxGuesses } = settings;
  const limits = { maxStoredElements, maxGuesses };
  return resolveProblem({ objective, target, budget, epsilon, bound, mode, maximizer, seed, effort, ...limits });
}
