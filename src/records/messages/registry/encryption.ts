// Confluent's clients encrypt the fields that a schema's rules name. Equal values then differ, so none can be compared.
import { isFields, jsonIn } from '../../fields/field-path.js';
import { columnsOf } from '../connect/schema-decimals.js';
import type { SchemaReply } from './requests.js';

export interface EncryptedField {
  readonly name: string;
  /** Whether it lies under another column of the row. Undefined if that is not known. */
  readonly isNested?: boolean;
}

/** "all" if the whole payload is, or every field. */
export type Encrypted = readonly EncryptedField[] | 'all';

/** These lead to an event's row. */
export const ENVELOPE = new Set(['before', 'after']);

/** Equal values stay equal under this one. */
const DETERMINISTIC = 'AES256_SIV';
/** A Protobuf field's name, and its options. */
const WITH_OPTIONS = /(\w+)\s*=\s*\d+\s*(\[[^;]*);/g;

/** The fields of an Avro or JSON schema that have a tag. `depth` counts the columns above `schema`. */
function taggedIn(schema: unknown, hasTag: (tags: unknown) => boolean, depth: number): EncryptedField[] {
  if (Array.isArray(schema)) return schema.flatMap((part) => taggedIn(part, hasTag, depth));
  if (!isFields(schema)) return [];
  const { fields, properties, definitions, $defs, ...rest } = schema;
  const own = columnsOf({ fields, properties }, 'name').flatMap(([name, column]) => [
    ...(isFields(column) && hasTag(column['confluent:tags'])
      ? [{ name, isNested: Number.isNaN(depth) ? undefined : depth > 0 }]
      : []),
    ...taggedIn(column, hasTag, ENVELOPE.has(name) ? depth : depth + 1),
  ]);
  return [...own, ...taggedIn(Object.values(rest), hasTag, depth), ...taggedIn([definitions, $defs], hasTag, NaN)];
}

/** Undefined if no rule encrypts anything at random. */
export function encryptedIn(reply: SchemaReply, references: readonly string[]): Encrypted | undefined {
  const rules = [...(reply.ruleSet?.domainRules ?? []), ...(reply.ruleSet?.encodingRules ?? [])].filter(
    ({ type, disabled, params }) =>
      !disabled &&
      (type === 'ENCRYPT_PAYLOAD' || (type === 'ENCRYPT' && params?.['encrypt.dek.algorithm'] !== DETERMINISTIC)),
  );
  if (rules.length === 0) return undefined;
  if (rules.some(({ type, tags }) => type !== 'ENCRYPT' || !tags?.length)) return 'all';
  const wanted = new Set<unknown>(rules.flatMap(({ tags }) => tags!));
  const hasTag = (tags: unknown): boolean => Array.isArray(tags) && tags.some((tag) => wanted.has(tag));

  const byPath = Object.entries(reply.metadata?.tags ?? {})
    .filter(([, tags]) => hasTag(tags))
    .map(([path]) => ({ name: path.slice(path.lastIndexOf('.') + 1) }));
  const inline = [reply.schema, ...references].flatMap((text, index) => {
    if (reply.schemaType !== 'PROTOBUF') return taggedIn(jsonIn(text), hasTag, index === 0 ? 0 : NaN);
    const tagged = [...text.matchAll(WITH_OPTIONS)].filter(([, , options]) => hasTag(options!.split(/["']/)));
    return tagged.map(([, name]) => ({ name: name! }));
  });
  return [...byPath, ...inline];
}
