import { z } from 'zod';
import { MAXIMIZERS, MODES, PROBLEM_DEFAULTS } from '../../core/problem.js';
import { SIMILARITIES } from '../../objectives/facility-location.js';
import { CONCAVE_FUNCTIONS } from '../../objectives/features.js';
import { OBJECTIVE_NAMES, objectiveName } from './objective-names.js';
import { problemFaults } from './problem-rules.js';

const positive = (description: string) => z.number().positive().optional().describe(description);
const file = (description: string) => z.string().min(1).optional().describe(description);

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
  itemValues: file('For `coverage` and `diverse-coverage`: a file of items and their values.'),
  lambda: z.number().min(0).optional().describe('For `diverse-coverage`: the penalty on similar pairs.'),
  concave: z.enum(CONCAVE_FUNCTIONS).optional().describe("For `features`: the function of each feature's sum."),
  cap: positive('For `features`: the most that one feature counts.'),
  references: file('For `facility-location`: a file of the points to represent.'),
  similarity: z.enum(SIMILARITIES).optional().describe('For `facility-location`: how two points compare.'),
  bandwidth: positive('For `facility-location` and `log-det`: the width of the RBF kernel.'),
  sigma: positive('For `log-det`: the noise σ.'),
  dimensions: z.int().positive().optional().describe('For `log-det`: the length that every vector must have.'),
});

/** The `problem` section of the configuration, which the flags of `solve` mirror. */
export const problemOptions = keys
  .superRefine((problem, context) => {
    for (const [key, message] of problemFaults(problem)) context.addIssue({ code: 'custom', path: [key], message });
  })
  .describe('What to solve.');

export type ProblemSettings = z.input<typeof keys>;
