import { RecordError } from '../../core/errors.js';
import { foldName } from '../fields/field-path.js';
import type { Format, FormatSettings, SchemaFormat } from './format.js';
import { type Encrypted, type EncryptedField, ENVELOPE } from './registry/encryption.js';
import type { SchemaKey } from './registry/framing.js';

function refusal(key: SchemaKey, what: string): RecordError {
  const advice = 'read a topic that has it in the clear, or encrypt its fields with the deterministic AES256_SIV';
  return new RecordError('unsupported-format', `a rule of schema ${key} encrypts ${what}; ${advice}`);
}

function isMapped({ name, isNested }: EncryptedField, { mapping, idIsGiven }: FormatSettings): boolean {
  const paths = [idIsGiven ? undefined : mapping.id, mapping.weight, mapping.payload, mapping.group];
  return [...paths, ...mapping.payloadFields, ...mapping.otherFields].some((path) => {
    const route = path?.routes.at(-1)!.filter((step) => !ENVELOPE.has(step)) ?? [];
    return route.some((step, depth) => foldName(step) === foldName(name) && (isNested ?? depth > 0) === depth > 0);
  });
}

/** Refuses the rows and the keys that would be read from ciphertext. Encrypted fields that are not mapped do no harm. */
export function refusingEncrypted(
  given: SchemaFormat,
  encrypted: Encrypted,
  key: SchemaKey,
  settings: FormatSettings,
): SchemaFormat {
  if (encrypted === 'all') throw refusal(key, 'the whole record');
  if (encrypted.length === 0) return given;
  const mapped = encrypted.find((field) => isMapped(field, settings));
  const refuse = ({ name }: EncryptedField): never => {
    throw refusal(key, `the field "${name}"`);
  };
  const guarded = ({ values }: Format): Format => ({
    keys: { passes: () => false, read: () => refuse(encrypted[0]!) },
    values: !mapped
      ? values
      : {
          turnsDown: () => false,
          position: values.position?.bind(values),
          read(bytes, start, end) {
            const change = values.read(bytes, start, end);
            return change.kind === 'row' ? refuse(mapped) : change;
          },
        },
  });
  if (typeof given !== 'function') return guarded(given);
  return (bytes, start, end) => {
    const { format, next } = given(bytes, start, end);
    return { format: guarded(format), next };
  };
}
