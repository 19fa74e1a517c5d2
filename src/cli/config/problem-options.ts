import { z } from 'zod';
import { MAXIMIZERS, MODES, PROBLEM_DEFAULTS } from '../../core/problem.js';
import { OBJECTIVE_NAMES, objectiveName } from './objective-names.js';
import { objectiveOptions, positive } from './objective-options.js';
import { problemFaults } from './problem-rules.js';

const objective = z
  .string()
  .overwrite(objectiveName)
  .meta({ description: 'A built-in objective, or the path of your own module.', examples: [...OBJECTIVE_NAMES] });

const keys = z.strictObject({
  objective,
  target: positive('The value to reach at the least weight. Give this or `budget`.'),
  budget: positive('The weight within which to reach the most value.'),
  epsilon: z
    .number()
    .min(0.01)
    .lt(1)
    .default(PROBLEM_DEFAULTS.epsilon)
    .describe('Smaller stores more and finds cheaper answers.'),
  bound: positive('A weight that the optimum is known not to exceed. Only with `target`.'),
  mode: z
    .enum(MODES)
    .default(PROBLEM_DEFAULTS.mode)
    .describe('`target` goes on to the whole target; `bicriteria` stops where the paper does, and stores less.'),
  maximizer: z
    .enum(MAXIMIZERS)
    .default(PROBLEM_DEFAULTS.maximizer)
    .describe('UnconstrainedMax, for an objective that is not monotone.'),
  seed: z.int().default(PROBLEM_DEFAULTS.seed).describe('Seeds the search and the randomized maximizer.'),
  effort: z.number().min(0).default(PROBLEM_DEFAULTS.effort).describe('Scales the local search; 0 turns it off.'),
  maxStoredElements: z
    .int()
    .positive()
    .optional()
    .describe(
      `The most elements that one group holds: ${PROBLEM_DEFAULTS.maxStoredElements}, unless the objective has a lower default. ` +
        'Past it, guesses are dropped and solutions say `limited`.',
    ),
  maxGuesses: z.int().positive().default(PROBLEM_DEFAULTS.maxGuesses).describe('The most guesses for one group.'),
  ...objectiveOptions.shape,
});

/** The `problem` section of the configuration, which the flags of `solve` mirror. */
export const problemOptions = keys
  .superRefine((problem, context) => {
    for (const [key, message] of problemFaults(problem)) context.addIssue({ code: 'custom', path: [key], message });
  })
  .describe('What to solve.');

export type ProblemSettings = z.input<typeof keys>;
