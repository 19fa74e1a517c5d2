import { z } from 'zod';
import { httpOptionsSchema } from '../../http/options.js';
import { kafkaOptions } from '../../kafka/options.js';
import { demandOptionsSchema } from '../../records/demand/options.js';
import { inputOptionsSchema } from '../../records/messages/options.js';
import { registryOptionsSchema } from '../../records/messages/registry/options.js';
import { serviceSections } from '../../service/options.js';
import { problemOptions } from './problem-options.js';
import { sectionFaults } from './section-rules.js';

const { applicationId, ...otherServiceSections } = serviceSections;

export const configSchema = z
  .strictObject({
    $schema: z.string().optional().describe('Tells an editor where this schema is. It is not read.'),
    applicationId,
    kafka: kafkaOptions.describe('These keys say how to connect to Kafka.'),
    schemaRegistry: registryOptionsSchema.optional(),
    input: inputOptionsSchema,
    problem: problemOptions,
    demand: demandOptionsSchema.optional(),
    http: httpOptionsSchema.prefault({}),
    ...otherServiceSections,
  })
  .superRefine((sections, context) => {
    for (const [key, message] of sectionFaults(sections))
      context.addIssue({ code: 'custom', path: key.split('.'), message });
  })
  .meta({ title: 'streamcover configuration' });

export type Config = z.output<typeof configSchema>;

/** The file's schema, for editors and for the loader. */
export function configJsonSchema(): object {
  return z.toJSONSchema(configSchema, { io: 'input', target: 'draft-7' });
}
