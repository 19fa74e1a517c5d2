import { z } from 'zod';
import { MAXIMIZERS, MODES, percentIn, PROBLEM_DEFAULTS, SHARES_OF } from '../../core/problem.js';
import { OBJECTIVE_NAMES, objectiveName } from './objective-names.js';
import { objectiveOptions, positive } from './objective-options.js';
import { problemFaults } from './problem-rules.js';
import { ruleOptions } from './rule-options.js';

const objective = z
  .string()
  .overwrite(objectiveName)
  .meta({
    description: 'The name of a built-in objective, or the path of your own module.',
    examples: [...OBJECTIVE_NAMES],
  });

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
      'The value that the answer must reach, at the least weight. It is a number, or a share such as `90%`. Give either this or `budget`.',
    ),
  shareOf: z
    .enum(SHARES_OF)
    .optional()
    .describe(
      'What a share such as `90%` is taken of. `all` counts every item, and `reachable` only those that some element covers. By default, an item counts if it is reachable or has a need.',
    ),
  budget: z
    .union([z.number().positive(), share], { error: 'must be a number above 0, or a share such as 5%' })
    .optional()
    .describe(
      'The most that the answer may weigh. The goal is then the highest value within that weight. For `solve` alone, it may be a share of the total weight, such as `5%`.',
    ),
  epsilon: z
    .number()
    .min(0.01)
    .lt(1)
    .default(PROBLEM_DEFAULTS.epsilon)
    .describe(
      "The algorithm's ε, from 0.01 to just below 1. A smaller one stores more elements and finds cheaper answers.",
    ),
  bound: positive('A weight that you know the cheapest answer does not exceed. It goes only with `target`.'),
  mode: z
    .enum(MODES)
    .default(PROBLEM_DEFAULTS.mode)
    .describe(
      "`target` looks for an answer that reaches the whole target. `bicriteria` stops at the part of it that the paper's algorithm guarantees, and stores less.",
    ),
  maximizer: z
    .enum(MAXIMIZERS)
    .default(PROBLEM_DEFAULTS.maximizer)
    .describe(
      'How the best subset of the stored elements is found when the objective is not monotone. The paper calls this step UnconstrainedMax.',
    ),
  seed: z
    .int()
    .default(PROBLEM_DEFAULTS.seed)
    .describe('The seed of the random numbers in the local search and the randomized maximizer.'),
  effort: z
    .number()
    .min(0)
    .default(PROBLEM_DEFAULTS.effort)
    .describe(
      'How much work the local search may spend on improving an answer. 2 doubles it, and 0 turns the search off.',
    ),
  timeLimit: z
    .string({ error: 'must be a duration such as 30s' })
    .optional()
    .describe(
      'A duration such as `30s`, in place of `effort`. The local search runs for that long, or until its answer is proved optimal. In the service, the time starts again whenever the stored elements change.',
    ),
  maxStoredElements: z
    .int()
    .positive()
    .optional()
    .describe(
      'The most elements that one group may store. Past it, guesses are dropped and solutions say `limited`. ' +
        `The default is ${PROBLEM_DEFAULTS.maxStoredElements} for each whole 4 GiB of heap, and at least that many, unless the objective sets a lower one. ` +
        'For `solve`, it is as many as the memory allows.',
    ),
  maxGuesses: z
    .int()
    .positive()
    .default(PROBLEM_DEFAULTS.maxGuesses)
    .describe('The most guesses that one group may hold. Past it, guesses are dropped and solutions say `limited`.'),
  revision: z
    .int()
    .min(0)
    .optional()
    .describe(
      'A number that starts at 0. Raise it whenever you change `target`, `shareOf`, `budget`, `epsilon`, `bound`, `pinned`, `excluded`, a rule or a `where`, and the service keeps its saved state.',
    ),
  prove: z
    .boolean()
    .optional()
    .describe('Whether to read the input again, to prove how near the optimum the answer is and to improve it.'),
  changeCost: z
    .number()
    .min(0)
    .lt(1)
    .optional()
    .describe(
      'A fraction such as 0.05 that keeps the answer steady. Adding an element to the published answer, or dropping one, counts as costing this share of its weight.',
    ),
  pinned: ids('The ids of elements that are always in the answer, once they have arrived.'),
  excluded: ids('The ids of elements that are never in the answer.'),
  ...ruleOptions,
  ...objectiveOptions.shape,
});

/** The `problem` section of the configuration, which the flags of `solve` mirror. */
export const problemOptions = keys
  .superRefine((problem, context) => {
    for (const [key, message] of problemFaults(problem)) context.addIssue({ code: 'custom', path: [key], message });
  })
  .describe('These keys say what to solve.');

export type ProblemSettings = z.input<typeof keys>;
