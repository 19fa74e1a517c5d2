import { z } from 'zod';
import { UsageError } from '../../core/errors.js';
import { joinFields } from '../fields/field-list.js';
import { RECORD_LIMITS } from '../fields/limits.js';
import { durationMs, startTime } from './times.js';

const fieldPath = z.string().min(1);
/** One field or several. A list becomes the text that `--payload` takes, so that all else sees one form. */
const payloadFields = z
  .union([fieldPath, z.array(fieldPath).min(1)], { error: 'must be a field, or several as lat,lon or as a list' })
  .transform((given) => (typeof given === 'string' ? given : joinFields(given)));

/** Text that `read` takes. It is kept as it was written, to be shown so. */
function textFor(read: (text: string) => unknown): z.ZodString {
  return z.string().superRefine((text, context) => {
    try {
      read(text);
    } catch (error) {
      if (!(error instanceof UsageError)) throw error;
      context.addIssue({ code: 'custom', message: error.message });
    }
  });
}

const columnForm = z.union([z.literal('text'), z.int().min(-400).max(400)]);

const whereValue = z.union([z.string(), z.number(), z.boolean(), z.null()]);
const whereValues = z.union([whereValue, z.array(whereValue).min(1)], { error: 'must be a value or a list of values' });

const fieldsSchema = z
  .object({
    id: fieldPath.optional().describe('The field that holds the id.'),
    weight: fieldPath.optional().describe('The field that holds the weight. Once it is set, every record needs one.'),
    items: payloadFields.optional().describe('The field that holds the items, for coverage and diverse-coverage.'),
    edges: payloadFields.optional().describe('The field that holds the edges, for cut.'),
    features: payloadFields.optional().describe('The field that holds the features, for features.'),
    vector: payloadFields.optional().describe('The field that holds the vector, for facility-location and log-det.'),
    point: payloadFields.optional().describe('The fields that hold the point, for radius, such as lat,lon.'),
    interval: payloadFields.optional().describe('The fields that hold the interval, for intervals, such as start,end.'),
  })
  // A custom objective names its own payload. FieldMapping refuses a key that the objective does not read.
  .catchall(payloadFields);

const limitsSchema = z.strictObject({
  maxRecordBytes: z
    .int()
    .min(1)
    .max(256 * 1024 * 1024)
    .default(RECORD_LIMITS.maxRecordBytes)
    .describe("The most bytes in a message's value. A larger one is a dead letter."),
  maxDepth: z
    .int()
    .min(2)
    .max(500)
    .default(RECORD_LIMITS.maxDepth)
    .describe('The most levels of objects and lists in a record. A deeper one is a dead letter.'),
});

export const inputOptionsSchema = z
  .strictObject({
    topic: z
      .string()
      .regex(/^[\w.-]{1,249}$/, 'must be a topic name: up to 249 letters, digits, dots, underscores and hyphens')
      .describe('The topic to read elements from.'),
    mode: z
      .enum(['events', 'table'])
      .default('events')
      .describe(
        'With `events`, each record is an element, and an id that is already stored is skipped. ' +
          "With `table`, the message's key is the id, the last record of a key replaces the earlier ones, and a tombstone deletes it.",
      ),
    window: textFor(durationMs)
      .optional()
      .describe(
        "A duration such as `24h`, in ms, s, m, h or d. An element counts until its message's timestamp is this old.",
      ),
    startFrom: textFor(startTime)
      .default('earliest')
      .describe('Where the first run starts to read the topic: `earliest`, `latest`, or an ISO time with its zone.'),
    fields: fieldsSchema
      .prefault({})
      .describe('Where a record keeps each part of an element, as a field name or a dotted path.'),
    where: z
      .record(fieldPath, whereValues, { error: 'must give the values of each field, such as {status: [open]}' })
      .optional()
      .describe(
        'Only the records that match count, as in `{status: [open, planned]}`. In a table, a row that stops matching is withdrawn.',
      ),
    groupBy: fieldPath
      .optional()
      .describe(
        'A field name or a dotted path. The records that share a value of this field form a group, which is solved by itself.',
      ),
    idFromKey: z
      .boolean()
      .default(false)
      .describe("Whether the id is the message's key. If the key is a record, `fields.id` names the field in it."),
    keyFormat: z
      .enum(['integer', 'binary'])
      .optional()
      .describe(
        '`integer` reads every key as a big-endian integer, and `binary` reads it as plain bytes. ' +
          "Without this setting, each key's format is recognised from its bytes.",
      ),
    decimals: z
      .union([z.literal('text'), z.int().min(0).max(400), z.record(fieldPath, columnForm)], {
        error: "must give each decimal column's scale, such as {id: 0, rent: 2}, or be text or the weight's scale",
      })
      .optional()
      .describe(
        "How to read decimals in Kafka Connect's JSON when it has no schema. Give each column's scale, or `text`, as in `{id: 0, rent: 2}`. " +
          '`text` alone applies to every column, and a number alone is the scale of the weight.',
      ),
    limits: limitsSchema.prefault({}).describe('Limits on one record.'),
  })
  .describe('These keys name the input topic and describe its records.');

export type InputOptions = z.output<typeof inputOptionsSchema>;
