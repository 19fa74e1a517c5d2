import { z } from 'zod';
import { SIMILARITIES } from '../../objectives/facility-location.js';
import { CONCAVE_FUNCTIONS } from '../../objectives/features.js';

export const positive = (description: string): z.ZodOptional<z.ZodNumber> =>
  z.number().positive().optional().describe(description);
const file = (description: string) => z.string().min(1).optional().describe(description);

/** The keys of `problem` that belong to one objective or another. */
export const objectiveOptions = z.object({
  itemValues: file('For `coverage` and `diverse-coverage`: a file of items and their values.'),
  need: positive('For `coverage` and `radius`: each item counts up to this many times. The default is 1.'),
  needs: file(
    'For `coverage` and `radius`: a file that gives each item its own count in place of `need`, or lists the wanted items.',
  ),
  within: z
    .union([z.number().min(0), z.string().min(1)])
    .optional()
    .describe(
      'For `radius`: how far an element reaches, such as `50km`, `800m`, `30mi` or a plain number. ' +
        'For `coverage`: the largest cell of a matrix file that covers its column.',
    ),
  minSimilarity: z
    .number()
    .optional()
    .describe(
      'For `radius`, in place of `within`: an element reaches the vectors whose cosine with its own is at least this, such as 0.9. ' +
        'For `coverage`: the smallest cell of a matrix file that covers its column.',
    ),
  lambda: z.number().min(0).optional().describe('For `diverse-coverage`: the penalty on similar pairs.'),
  concave: z.enum(CONCAVE_FUNCTIONS).optional().describe("For `features`: the function of each feature's sum."),
  cap: positive('For `features`: the most that one feature counts.'),
  references: file(
    'For `radius` and `facility-location`: a file of the points to reach or represent. The default, unless `demand.topic` is set, is `self`: the elements represent themselves.',
  ),
  sampleSize: z
    .int()
    .min(30)
    .optional()
    .describe(
      'With `references: self`: a group of more elements than this is represented by a sample, which starts at this size. The default is 12,000, though `solve` uses no sample for an input that it can hold.',
    ),
  similarity: z.enum(SIMILARITIES).optional().describe('For `facility-location`: how two points compare.'),
  bandwidth: positive('For `facility-location` and `log-det`: the width of the RBF kernel.'),
  sigma: positive('For `log-det`: the noise σ.'),
  dimensions: z.int().positive().optional().describe('For `log-det`: the length that every vector must have.'),
});

export type ObjectiveSettings = z.input<typeof objectiveOptions> & { objective: string; targetPer?: string };
