import { z } from 'zod';
import { type InputOptions, inputOptionsSchema } from '../messages/options.js';

const input = inputOptionsSchema.shape;
const inputFields = input.fields.unwrap().shape;

const fieldsSchema = z.strictObject({
  id: inputFields.id.describe('With `idFromKey`, the field of the key that holds the id.'),
  point: inputFields.point,
  vector: inputFields.vector.describe('The field that holds the vector, for facility-location.'),
  value: inputFields.weight.describe(
    'The field that says what the item or point is worth. Once it is set, every record needs one. A record with no value is worth 1.',
  ),
  need: inputFields.weight.describe(
    'The field that says how many times it counts, for coverage and radius. Once it is set, every record needs one. A record with no need has `problem.need`.',
  ),
});

export const demandOptionsSchema = z
  .strictObject({
    topic: input.topic.describe(
      "The topic to read the demand from. It is a table: the message's key is the id of an item or a point, and a tombstone deletes it.",
    ),
    fields: fieldsSchema
      .prefault({})
      .describe('Where a record keeps each part, as a field name or a dotted path. By default, under these names.'),
    window: input.window.describe(
      "A duration such as `30d`, in ms, s, m, h or d. An item or a point counts until its message's timestamp is this old.",
    ),
    where: input.where.describe('Only the items or points that match count, as in `{active: [true]}`.'),
    maxRecords: z
      .int()
      .min(1)
      .default(1_000_000)
      .describe('The most items or points that the demand may hold. Past it, a member or `solve` stops and says so.'),
    idFromKey: input.idFromKey.describe('Whether the id is one field of a composite key, which `fields.id` names.'),
    keyFormat: input.keyFormat.describe('As `input.keyFormat`, for this topic.'),
    decimals: input.decimals.describe("As `input.decimals`, for this topic. A number alone is the value's scale."),
    limits: input.limits,
  })
  .describe('These keys name a topic of the items or points to be served, for a demand that changes.');

export type DemandOptions = z.output<typeof demandOptionsSchema>;

/** The demand's topic described as an input is, so that whatever reads a table can read it. */
export function demandTable({
  demand,
  input: { groupBy },
}: {
  readonly demand?: DemandOptions;
  readonly input: { readonly groupBy?: string };
}): InputOptions | undefined {
  return demand && { ...demand, mode: 'table', startFrom: 'earliest', groupBy };
}
