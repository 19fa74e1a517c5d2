import { z } from 'zod';

const field = z.string().min(1);

const byField = <Value extends z.ZodType>(value: Value, example: string) =>
  z
    .record(field, value, {
      error: ({ code }) =>
        code === 'invalid_type' ? `must give a number for each field, such as ${example}` : undefined,
    })
    .optional();

/** The keys of `problem` that say what else an answer must obey. */
export const ruleOptions = {
  atLeast: byField(z.int().min(1), '{region: 2}').describe(
    'The fewest elements to choose for each value of a field, such as `{region: 2}`.',
  ),
  atMost: byField(z.int().min(1), '{landlord: 3}').describe(
    'The most elements to choose for each value of a field, such as `{landlord: 3}`.',
  ),
  targetPer: field
    .optional()
    .describe('A field of the demand, such as `region`. The share in `target` must hold within each of its values.'),
  bonus: byField(z.number().positive(), '{score: 0.5}').describe(
    "With `{score: 0.5}`, the value gains 0.5 times each chosen element's `score`. Every record needs a score of 0 or more.",
  ),
  given: field
    .optional()
    .describe(
      'The path of a file of records that you already have. They count toward the value, cost nothing, and are not in the answer.',
    ),
};
