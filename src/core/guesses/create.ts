import type { Floor } from '../objective.js';
import type { Problem } from '../problem.js';
import { RuledGuesses } from '../rules/storing/ruled-guesses.js';
import { GuessesWithExtraSets, hasReserve, hasUniverse, type Options } from './extra-sets.js';
import { GuessesWithFloor } from './floor-guesses.js';
import { type Guesses, SharedGuesses } from './shared-guesses.js';

/** The floor's sets are numbered as a reserve's are, so an objective has only one of the two. */
function floorOf<Payload>(problem: Problem<Payload>): Floor<Payload> | undefined {
  const { objective, mode, target, budget } = problem;
  if (mode !== 'target' || hasReserve(problem)) return undefined;
  return objective.floor?.(budget === undefined ? { target: target! } : { count: budget });
}

/** The guesses of a single pass, for what `residualOf` leaves of a problem. */
export function createGuesses<Payload>(problem: Problem<Payload>, options: Options = {}): Guesses<Payload> {
  return problem.parts ? new RuledGuesses(problem, options, createPlain) : createPlain(problem, options);
}

function createPlain<Payload>(problem: Problem<Payload>, options: Options): Guesses<Payload> {
  const floor = floorOf(problem);
  const hasExtraSets = hasReserve(problem) || hasUniverse(problem);
  const Kind = hasExtraSets ? GuessesWithExtraSets : SharedGuesses;
  const guesses = floor ? new GuessesWithFloor(problem, floor, options) : new Kind(problem, options);
  if (problem.bound !== undefined) guesses.lowerCeiling(guesses.exponentForWeight(problem.bound));
  return guesses;
}
