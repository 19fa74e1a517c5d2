import { z } from 'zod';
import { describeValue } from '../../core/errors.js';
import { MAXIMIZERS, MODES, PROBLEM_DEFAULTS } from '../../core/problem.js';
import { SIMILARITIES } from '../../objectives/facility-location.js';
import { CONCAVE_FUNCTIONS } from '../../objectives/features.js';
import { foldName, nearestName } from '../../records/files/names.js';
import { isModulePath, OBJECTIVE_NAMES, type ObjectiveName } from './objective-names.js';

/** The objectives that each setting belongs to. */
const OWNERS = {
  itemValues: ['coverage', 'diverse-coverage'],
  lambda: ['diverse-coverage'],
  concave: ['features'],
  cap: ['features'],
  references: ['facility-location'],
  similarity: ['facility-location'],
  bandwidth: ['facility-location', 'log-det'],
  sigma: ['log-det'],
  dimensions: ['log-det'],
} satisfies Record<string, ObjectiveName[]>;

export const OBJECTIVE_SETTINGS = Object.keys(OWNERS);

const positive = (description: string) => z.number().positive().optional().describe(description);
const file = (description: string) => z.string().min(1).optional().describe(description);

const objective = z
  .string()
  .overwrite((text) => OBJECTIVE_NAMES.find((name) => foldName(name) === foldName(text)) ?? text)
  .superRefine((text, context) => {
    if (isModulePath(text) || OBJECTIVE_NAMES.some((name) => name === text)) return;
    const expected = `${OBJECTIVE_NAMES.join(', ')} or a module's path`;
    const message = `must be ${expected}, not ${describeValue(text)}; did you mean ${nearestName(text, OBJECTIVE_NAMES)}?`;
    context.addIssue({ code: 'custom', message, continue: false });
  })
  .meta({ description: 'A built-in objective, or the path of your own module.', examples: [...OBJECTIVE_NAMES] });

/** The `problem` section of the configuration, which the flags of `solve` mirror. */
export const problemOptions = z
  .strictObject({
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
      .default(PROBLEM_DEFAULTS.maxStoredElements)
      .describe('The most elements that one group holds. Past it, guesses are dropped and solutions say `limited`.'),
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
  })
  .superRefine((problem, context) => {
    const fault = (key: string, message: string): void => context.addIssue({ code: 'custom', path: [key], message });
    if (problem.target === undefined && problem.budget === undefined)
      fault('target', 'is missing; give it or a budget');
    if (problem.target !== undefined && problem.budget !== undefined) fault('budget', 'must not be set with a target');
    if (problem.bound !== undefined && problem.budget !== undefined) fault('bound', 'goes with a target, not a budget');
    if (problem.objective === 'facility-location' && problem.references === undefined) {
      fault('references', 'is missing; facility-location needs a file of the points to represent');
    }
    for (const [key, owners] of Object.entries<string[]>(OWNERS)) {
      if (problem[key as keyof typeof OWNERS] !== undefined && !owners.includes(problem.objective)) {
        fault(key, `goes with the objective ${owners.join(' or ')}`);
      }
    }
  })
  .describe('What to solve.');

export type ProblemSettings = z.output<typeof problemOptions>;
