import type { Element } from '../element.js';
import type { Guesses } from '../guesses/shared-guesses.js';
import type { Problem } from '../problem.js';
import type { Random } from '../search/random.js';
import type { Steps } from '../search/steps.js';
import type { Answer, Bicriteria } from '../state/answer.js';
import type { Place } from '../state/types.js';

/** The guesses, without the means to add to them or drop them. */
export type GuessesView<Payload> = Omit<Guesses<Payload>, 'add' | 'lowerCeiling'>;

/** What the paper's algorithms may read of an engine's state, and the moves that they may make. */
export interface SinglePassState<Payload> {
  readonly goal: Problem<Payload>;
  readonly guesses: GuessesView<Payload>;
  readonly answer: Answer<Payload>;
  /** The answer's weight, and with a `changeCost` that of its changes too. */
  readonly answerCost: number;
  /** False if the answer misses a part of `targetPer`. No guess is needed for `atLeast`, which has its shelves. */
  readonly meetsShares: boolean;
  readonly bicriteria: Bicriteria<Payload> | undefined;
  /** With a budget: the highest f({x}) that the answer has yet to reach, or 0. */
  readonly witnessValue: number;
  /** Stores an element at its places. False for a stored id, or if a limit refuses. */
  keep(element: Element<Payload>, places: readonly Place[]): boolean;
  /** Like `keep`, for an element whose own value shows that guesses are too low. It drops those. */
  keepWitness(element: Element<Payload>, places: readonly Place[], value: number): boolean;
}

/** SINGLE-PASS-COVER or SINGLE-PASS-KNAPSACK. */
export interface SinglePass {
  /** True if the element was stored. */
  offer<Payload>(state: SinglePassState<Payload>, element: Element<Payload>): boolean;
  /** Runs UnconstrainedMax on the guesses that have changed and can matter, and returns the paper's own answer. */
  maximize<Payload>(state: SinglePassState<Payload>, random: Random): Steps<Bicriteria<Payload> | undefined>;
  /** The highest exponent whose guess is still needed. */
  ceiling<Payload>(state: SinglePassState<Payload>): number;
}
