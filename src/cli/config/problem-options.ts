import { z } from 'zod';
import { MAXIMIZERS, MODES, percentIn, PROBLEM_DEFAULTS, SHARES_OF } from '../../core/problem.js';
import { OBJECTIVE_NAMES, objectiveName } from './objective-names.js';
import { objectiveOptions, positive } from './objective-options.js';
import { problemFaults } from './problem-rules.js';

const objective = z
  .string()
  .overwrite(objectiveName)
  .meta({ description: 'A built-in objective, or the path of your own module.', examples: [...OBJECTIVE_NAMES] });

const share = z
  .string()
  .regex(/%\s*$/)
  .refine((text) => percentIn(text)! > 0 && percentIn(text)! <= 100, 'must be a share above 0% and up to 100%');

const ids = (description: string): z.ZodOptional<z.ZodArray<z.ZodString>> =>
  z.array(z.string().min(1)).optional().describe(description);

const keys = z.strictObject({
  objective,
  target: z
    .union([z.number().positive(), share], { error: 'must be a number above 0, or a share such as 90%' })
    .optional()
    .describe(
      'The value to reach at the least weight, or a share of all the value, such as `90%`. Give this or `budget`.',
    ),
  shareOf: z
    .enum(SHARES_OF)
    .optional()
    .describe('What a share is taken of: `all` the demand, or by default only what is `reachable` or has a need.'),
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
      `The most elements that one group holds: ${PROBLEM_DEFAULTS.maxStoredElements}, or that for each whole 4 GiB of heap, unless the objective has a lower default. ` +
        'Past it, or short of memory, guesses are dropped and solutions say `limited`.',
    ),
  maxGuesses: z.int().positive().default(PROBLEM_DEFAULTS.maxGuesses).describe('The most guesses for one group.'),
  revision: z
    .int()
    .min(0)
    .optional()
    .describe('Raise it, from 0, to change the target, budget, ε, bound or ids in place.'),
  prove: z.boolean().optional().describe('Reads the input again for a bound on the optimum, and a better answer.'),
  changeCost: z
    .number()
    .min(0)
    .lt(1)
    .optional()
    .describe('Adding an element to the published answer, or dropping one, costs this share of its weight.'),
  pinned: ids('Ids that are always in the answer, once seen.'),
  excluded: ids('Ids that are never in the answer.'),
  ...objectiveOptions.shape,
});

/** The `problem` section of the configuration, which the flags of `solve` mirror. */
export const problemOptions = keys
  .superRefine((problem, context) => {
    for (const [key, message] of problemFaults(problem)) context.addIssue({ code: 'custom', path: [key], message });
  })
  .describe('What to solve.');

export type ProblemSettings = z.input<typeof keys>;
