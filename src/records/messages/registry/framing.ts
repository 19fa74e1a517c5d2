import { uuidText } from '../binary-text.js';

export { encode as frame } from '@kafkajs/confluent-schema-registry/dist/wireEncoder.js';

/** A schema's id, or its GUID. */
export type SchemaKey = number | string;

/** Confluent's framing: a zero byte and a four-byte schema id, then the payload. */
export const FRAME_LENGTH = 5;

const GUID_VERSION = 1;
const GUID_LENGTH = 17;

/** The schema id of a framed value, or undefined if it has no frame. */
export function framedSchemaId(bytes: Buffer, start = 0, end: number = bytes.length): number | undefined {
  if (end - start < FRAME_LENGTH || bytes[start] !== 0) return undefined;
  return (bytes[start + 1]! << 24) | (bytes[start + 2]! << 16) | (bytes[start + 3]! << 8) | bytes[start + 4]!;
}

/** The schema that a `__value_schema_id` or `__key_schema_id` header names, or undefined if it is malformed. */
export function headerSchemaKey(header: Buffer): SchemaKey | undefined {
  if (header[0] !== GUID_VERSION || header.length < GUID_LENGTH) return framedSchemaId(header);
  return uuidText(header, 1);
}

/** Where the id or GUID in such a header ends. Protobuf's message indexes follow it. */
export const headerKeyLength = (key: SchemaKey): number => (typeof key === 'number' ? FRAME_LENGTH : GUID_LENGTH);
