import type { Objective } from '../../core/objective.js';
import { resolveProblem, type Problem } from '../../core/problem.js';
import type { ProblemSettings } from './problem-options.js';

export async function loadObjective(settings: ProblemSettings): Promise<Objective> {
  const module = (await import(`../../objectives/${settings.objective}.js`)) as Record<string, () => Objective>;
  return module[settings.objective]!();
}

export async function loadProblem(settings: ProblemSettings): Promise<Problem> {
  const { target, budget, epsilon, bound, mode, maximizer, seed, effort, maxStoredElements, maxGuesses } = settings;
  const limits = { maxStoredElements, maxGuesses };
  const objective = await loadObjective(settings);
  return resolveProblem({ objective, target, budget, epsilon, bound, mode, maximizer, seed, effort, ...limits });
}
