import { type Element, nameOf } from '../../core/element.js';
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
import type { WatchedIds } from './watched-ids.js';

export type { MessageSpan, ScreenOf };

export type Decoded =
  | { readonly kind: 'turned-down' }
  | { readonly kind: 'element'; readonly group: string; readonly element: Element }
  /** Only in a table. */
  | { readonly kind: 'delete'; readonly id: string }
  /** Only in a table: every row is gone. */
  | { readonly kind: 'truncate' }
  /** In a table it has an id whenever the key could be read, since an unusable update still ends the old version. */
  | { readonly kind: 'error'; readonly error: RecordError; readonly id?: string }
  /** Await `load`, then decode the same message again. `load` throws the registry's errors, and can be retried. */
  | { readonly kind: 'needs-schema'; readonly load: () => Promise<void> };

export interface DecoderOptions {
  readonly objective: Objective;
  readonly input: MappingOptions & {
    readonly mode?: 'events' | 'table';
    readonly idFromKey?: boolean;
    readonly limits?: RecordLimits;
  };
  readonly registry?: SchemaSource;
  /** Without it no element is turned down. */
  readonly screenOf?: ScreenOf;
  /** No message with one of these ids is turned down. With it, a delete of any other id is. */
  readonly watched?: WatchedIds;
}

const TURNED_DOWN: Decoded = { kind: 'turned-down' };

/** Reads users' messages, and asks each group's screen whether the element might be stored. */
export class MessageDecoder {
  private readonly mapping: FieldMapping;
  private readonly limits: RecordLimits;
  private readonly screenOf: ScreenOf;
  private readonly watched: WatchedIds | undefined;
  private readonly isTable: boolean;
  private readonly values: PayloadLocator;
  /** Present when the id comes from the key. */
  private readonly keys: PayloadLocator | undefined;

  constructor({ objective, input, registry, screenOf = () => undefined, watched }: DecoderOptions) {
    const { limits = RECORD_LIMITS } = input;
    this.isTable = input.mode === 'table';
    this.watched = watched;
    const idFromKey = this.isTable || input.idFromKey === true;
    this.mapping = new FieldMapping(objective, input);
    this.limits = limits;
    this.screenOf = screenOf;
    const settings = { mapping: this.mapping, screenOf, idIsGiven: idFromKey, limits, watched };
    const json = jsonFormat(settings);
    const schemas = registry && new SchemaCache<Format>(registry, schemaFormats(settings, json));
    this.values = new PayloadLocator('__value_schema_id', json, schemas);
    this.keys = idFromKey ? new PayloadLocator('__key_schema_id', json, schemas) : undefined;
  }

  decode(message: MessageSpan): Decoded {
    try {
      return this.screen(message);
    } catch (error) {
      if (error instanceof RecordError) return this.refuse(message, error);
      if (error instanceof SchemaNeeded) return { kind: 'needs-schema', load: error.load };
      throw error;
    }
  }

  private screen(message: MessageSpan): Decoded {
    const { values, keys, watched } = this;
    const { bytes, keyStart, keyLength, valueStart, valueLength } = message;
    if (valueLength < 0 && !this.isTable) throw new RecordError('null-value', 'the message has no value');
    const keyId = keys && this.readKey(message, keys);
    const mayTurnDown =
      keyId === undefined
        ? !(keys && watched?.mayHave(bytes, keyStart, keyStart + keyLength))
        : isSureId(keyId) && !watched?.has(nameOf(keyId)!);
    if (valueLength < 0) {
      if (watched && mayTurnDown) return TURNED_DOWN;
      const id = keyId ?? bytes.toString('latin1', keyStart, keyStart + keyLength);
      if (!isSureId(id)) throw new RecordError('invalid-id', 'key: it cannot be an id');
      return { kind: 'delete', id: nameOf(id)! };
    }
    checkRecordSize(valueLength, this.limits);
    const end = valueStart + valueLength;
    values.locate(message, valueStart, end);
    if (mayTurnDown && values.format.fastPath.turnsDown(bytes, values.start, end)) return TURNED_DOWN;

    const id = keys && (keyId ?? bytes.toString('latin1', keyStart, keyStart + keyLength));
    const { group, element } = this.mapping.read(values.format.readValue(bytes, values.start, end), id);
    const isRefused = this.screenOf(group)?.mayStore(element) === false && !watched?.has(element.id);
    return isRefused ? TURNED_DOWN : { kind: 'element', group, element };
  }

  private refuse(message: MessageSpan, error: RecordError): Decoded {
    if (!this.isTable || error.message.startsWith('key: ') || message.keyLength < 0) return { kind: 'error', error };
    const { bytes, keyStart, keyLength } = message;
    const id = this.readKey(message, this.keys!) ?? bytes.toString('latin1', keyStart, keyStart + keyLength);
    return isSureId(id) ? { kind: 'error', error, id: nameOf(id) } : { kind: 'error', error };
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
