import type { Element } from '../../core/element.js';
import { RecordError } from '../../core/errors.js';
import type { Objective } from '../../core/objective.js';
import type { ScreenOf } from './element-bytes.js';
import { type Format, jsonFormat, schemaFormats } from './formats.js';
import { idInKey, isPlainKey, isSureId, readUnframedKey } from './key-id.js';
import { checkRecordSize, RECORD_LIMITS, type RecordLimits } from '../fields/limits.js';
import { FieldMapping, type MappingOptions } from '../fields/mapping.js';
import type { MessageSpan } from './message.js';
import { PayloadLocator, SchemaNeeded } from './payload-locator.js';
import type { SchemaSource } from './registry/client.js';
import { SchemaCache } from './registry/schema-cache.js';

export type { MessageSpan, ScreenOf };

export type Decoded =
  | { readonly kind: 'turned-down' }
  | { readonly kind: 'element'; readonly group: string; readonly element: Element }
  | { readonly kind: 'error'; readonly error: RecordError }
  /** Await `load`, then decode the same message again. `load` throws the registry's errors, and can be retried. */
  | { readonly kind: 'needs-schema'; readonly load: () => Promise<void> };

export interface DecoderOptions {
  readonly objective: Objective;
  readonly input: MappingOptions & { readonly idFromKey?: boolean; readonly limits?: RecordLimits };
  readonly registry?: SchemaSource;
  /** Without it no element is turned down. */
  readonly screenOf?: ScreenOf;
}

const TURNED_DOWN: Decoded = { kind: 'turned-down' };

/** Reads users' messages, and asks each group's screen whether the element might be stored. */
export class MessageDecoder {
  private readonly mapping: FieldMapping;
  private readonly limits: RecordLimits;
  private readonly screenOf: ScreenOf;
  private readonly values: PayloadLocator;
  /** Present when the id comes from the key. */
  private readonly keys: PayloadLocator | undefined;

  constructor({ objective, input, registry, screenOf = () => undefined }: DecoderOptions) {
    const { idFromKey = false, limits = RECORD_LIMITS } = input;
    this.mapping = new FieldMapping(objective, input);
    this.limits = limits;
    this.screenOf = screenOf;
    const settings = { mapping: this.mapping, screenOf, idIsGiven: idFromKey, limits };
    const json = jsonFormat(settings);
    const schemas = registry && new SchemaCache<Format>(registry, schemaFormats(settings, json));
    this.values = new PayloadLocator('__value_schema_id', json, schemas);
    this.keys = idFromKey ? new PayloadLocator('__key_schema_id', json, schemas) : undefined;
  }

  decode(message: MessageSpan): Decoded {
    try {
      return this.screen(message);
    } catch (error) {
      if (error instanceof RecordError) return { kind: 'error', error };
      if (error instanceof SchemaNeeded) return { kind: 'needs-schema', load: error.load };
      throw error;
    }
  }

  private screen(message: MessageSpan): Decoded {
    const { values, keys } = this;
    const { bytes, keyStart, keyLength, valueStart, valueLength } = message;
    if (valueLength < 0) throw new RecordError('null-value', 'the message has no value');
    checkRecordSize(valueLength, this.limits);
    const end = valueStart + valueLength;
    values.locate(message, valueStart, end);
    const keyId = keys && this.readKey(message, keys);
    // A record with a bad key is a dead letter, even if its element would be turned down.
    if ((keyId === undefined || isSureId(keyId)) && values.format.fastPath.turnsDown(bytes, values.start, end))
      return TURNED_DOWN;

    const id = keys && (keyId ?? bytes.toString('latin1', keyStart, keyStart + keyLength));
    const { group, element } = this.mapping.read(values.format.readValue(bytes, values.start, end), id);
    return this.screenOf(group)?.mayStore(element) === false ? TURNED_DOWN : { kind: 'element', group, element };
  }

  /** The id in the key. Undefined if the key's bytes are the id, so that no string is made unless it is needed. */
  private readKey(message: MessageSpan, keys: PayloadLocator): unknown {
    const { bytes, keyStart, keyLength } = message;
    if (keyLength < 0) throw new RecordError('missing-field', 'the message has no key to take the id from');
    const end = keyStart + keyLength;
    try {
      checkRecordSize(keyLength, this.limits);
      const hasSchema = keys.locate(message, keyStart, end);
      if (!hasSchema && isPlainKey(bytes, keyStart, end)) return undefined;
      const key = hasSchema
        ? keys.format.readKey(bytes, keys.start, end)
        : readUnframedKey(bytes, keyStart, end, this.limits.maxDepth);
      return idInKey(key, this.mapping.id);
    } catch (error) {
      throw error instanceof RecordError
        ? new RecordError(error.code, `key: ${error.message}`, { cause: error })
        : error;
    }
  }
}
