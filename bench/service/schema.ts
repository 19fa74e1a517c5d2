import type avro from 'avsc';

/** A zero, then the schema's id. */
export const AVRO_PREFIX_BYTES = 5;

/** The generated records, as Avro. */
export const AVRO_SCHEMA: avro.schema.RecordType = {
  type: 'record',
  name: 'Generated',
  fields: [
    { name: 'id', type: 'string' },
    { name: 'weight', type: 'double' },
    { name: 'items', type: { type: 'array', items: 'string' } },
  ],
};
