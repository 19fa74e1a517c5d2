import { z } from 'zod';
import { httpOptionsSchema } from '../../http/options.js';
import { kafkaOptions } from '../../kafka/options.js';
import { nearestName } from '../../records/files/names.js';
import { inputOptionsSchema } from '../../records/messages/options.js';
import { registryOptionsSchema } from '../../records/messages/registry/options.js';
import { serviceSections } from '../../service/options.js';
import { isModulePath } from './objective-names.js';
import { problemOptions } from './problem-options.js';

const { applicationId, ...otherServiceSections } = serviceSections;

export const configSchema = z
  .strictObject({
    $schema: z.string().optional().describe('Tells an editor where this schema is. It is not read.'),
    applicationId,
    kafka: kafkaOptions.describe('These keys say how to connect to Kafka.'),
    schemaRegistry: registryOptionsSchema.optional(),
    input: inputOptionsSchema,
    problem: problemOptions,
    http: httpOptionsSchema.prefault({}),
    ...otherServiceSections,
  })
  .superRefine(({ input, problem }, context) => {
    // A module names its own payload, which is known only once it is loaded.
    if (isModulePath(problem.objective)) return;
    const known = Object.keys(inputOptionsSchema.shape.fields.unwrap().shape);
    for (const key of Object.keys(input.fields).filter((field) => !known.includes(field))) {
      const message = `is not a setting; did you mean input.fields.${nearestName(key, known)}?`;
      context.addIssue({ code: 'custom', path: ['input', 'fields', key], message });
    }
  })
  .meta({ title: 'streamcover configuration' });

export type Config = z.output<typeof configSchema>;

/** The file's schema, for editors and for the loader. */
export function configJsonSchema(): object {
  return z.toJSONSchema(configSchema, { io: 'input', target: 'draft-7' });
}
