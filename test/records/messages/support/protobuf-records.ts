import { readFileSync } from 'node:fs';
import { hex } from './messages.js';

/** Printed by test/checks/clients/protobuf_samples.py. */
const recorded = JSON.parse(readFileSync(new URL('../protobuf/confluent.json', import.meta.url), 'utf8'));

/** As Confluent's Python client registered them: descriptors in base64. */
export const DESCRIPTORS = recorded.schemas.map((schema) => ({ ...schema, schemaType: 'PROTOBUF' }));

/** As Confluent's registry serves them. */
export const TEXTS = DESCRIPTORS.map((schema) => {
  const file = schema.subject.endsWith('.proto') ? schema.subject : 'site.proto';
  return {
    ...schema,
    schema: readFileSync(new URL(`../../../checks/clients/protos/${file}`, import.meta.url), 'utf8'),
  };
});

export const SAMPLE_NAMES = Object.keys(recorded.messages);

/** A message that Confluent's ProtobufSerializer wrote. */
export function sample(name: string) {
  const { key, value, headers } = recorded.messages[name];
  return {
    key: key === null ? null : hex(key),
    value: value === null ? null : hex(value),
    headers: Object.fromEntries(Object.entries<string>(headers).map(([header, bytes]) => [header, hex(bytes)])),
  };
}
