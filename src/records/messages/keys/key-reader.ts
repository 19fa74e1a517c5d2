import { readId } from '../../../core/element.js';
import { RecordError } from '../../../core/errors.js';
import { isFields } from '../../fields/field-path.js';
import { checkRecordSize } from '../../fields/limits.js';
import { hexText, textOrHex } from '../binary-text.js';
import type { Base64Names } from '../connect/base64-names.js';
import { columnOf } from '../connect/decimal-rules.js';
import { bringsSchema, isWrapper } from '../connect/wrapper.js';
import { isNameLength } from '../element-bytes.js';
import type { Format, FormatSettings, SchemaFormat } from '../format.js';
import { findHeader, type MessageSpan } from '../message.js';
import { PayloadLocator, SchemaNeeded } from '../payload-locator.js';
import { SchemaGivenUpError, SchemaUnseenError } from '../registry/errors.js';
import type { SchemaCache } from '../registry/schema-cache.js';
import { idInKey } from './key-id.js';
import * as raw from './raw-keys.js';

const SCHEMA_HEADER = '__key_schema_id';
const SCHEMA_HEADER_BYTES = Buffer.from(SCHEMA_HEADER);

const hasSchemaHeader = (message: MessageSpan): boolean => Boolean(findHeader(message, SCHEMA_HEADER_BYTES));

/** True if the key's bytes are those of its id, which they are for the usual keys. The key must not be null. */
export function isKeyTheId(message: MessageSpan, keyFormat: raw.KeyFormat | undefined): boolean {
  const { bytes, keyStart, keyLength } = message;
  return keyFormat === undefined && raw.isPlainKey(bytes, keyStart, keyStart + keyLength) && !hasSchemaHeader(message);
}

/** Finds the id in a message's key. Both methods may throw a SchemaNeeded. */
export class KeyReader {
  /** Why the id that was last read may delete a row, but not name one. */
  doubt: RecordError | undefined;
  private readonly locator: PayloadLocator;

  constructor(
    private readonly settings: FormatSettings,
    private readonly json: Format,
    private readonly schemas: SchemaCache<SchemaFormat> | undefined,
    private readonly keyFormat: raw.KeyFormat | undefined,
    private readonly names: Base64Names,
  ) {
    this.locator = new PayloadLocator(SCHEMA_HEADER, json, schemas);
  }

  /** True only if the key has a valid id that is not watched. For the usual keys it makes no string. */
  passes(message: MessageSpan): boolean {
    const { bytes, keyStart, keyLength } = message;
    const { watched, limits } = this.settings;
    if (keyLength <= 0 || keyLength > limits.maxRecordBytes) return false;
    const end = keyStart + keyLength;
    if (isKeyTheId(message, this.keyFormat)) {
      return watched === undefined || !watched.mayHave(bytes, keyStart, end);
    }
    try {
      if (this.passesAsBytes(message, end)) return true;
    } catch (error) {
      if (!(error instanceof RecordError)) throw error;
    }
    const id = this.read(message);
    return typeof id === 'string' && !this.doubt && !watched?.has(id);
  }

  /** The id, or why there is none. */
  read(message: MessageSpan): string | RecordError {
    const { keyLength } = message;
    this.doubt = undefined;
    if (keyLength < 0) return new RecordError('missing-field', 'the message has no key to take the id from');
    try {
      checkRecordSize(keyLength, this.settings.limits);
      return readId(keyLength === 0 && !hasSchemaHeader(message) ? '' : this.uncheckedId(message));
    } catch (error) {
      if (!(error instanceof RecordError)) throw error;
      return new RecordError(error.code, `key: ${error.message}`, { cause: error });
    }
  }

  private passesAsBytes(message: MessageSpan, end: number): boolean {
    const { bytes, keyStart } = message;
    const { locator } = this;
    if (this.isRaw(message, end)) {
      const id = this.rawId(bytes, keyStart, end);
      return isNameLength(id.length) && !this.settings.watched?.has(id);
    }
    const isStructured = locator.locate(message, keyStart, end) || raw.opensAsJson(bytes, keyStart);
    return isStructured && locator.format.keys.passes(bytes, locator.start, end);
  }

  private isRaw(message: MessageSpan, end: number): boolean {
    if (this.keyFormat !== undefined) return true;
    const { bytes, keyStart } = message;
    if (raw.opensAsJson(bytes, keyStart)) return false;
    return raw.isSurelyBinary(bytes, keyStart, end, this.schemas !== undefined) && !hasSchemaHeader(message);
  }

  private uncheckedId(message: MessageSpan): unknown {
    const { bytes, keyStart, keyLength } = message;
    const { locator } = this;
    const end = keyStart + keyLength;
    if (this.isRaw(message, end)) return this.rawId(bytes, keyStart, end);
    try {
      if (!locator.locate(message, keyStart, end)) return this.unframedId(bytes, keyStart, end);
      const key = locator.format.keys.read(bytes, locator.start, end);
      return locator.format === this.json ? this.jsonId(key) : idInKey(key, this.settings.idField);
    } catch (error) {
      if (!(error instanceof RecordError) || error instanceof SchemaGivenUpError) throw error;
      const mayBeBinary = bytes[keyStart] === 0 && !hasSchemaHeader(message);
      if (mayBeBinary && raw.isLikelyBinary(bytes, keyStart, end)) return hexText(bytes, keyStart, end);
      if (error instanceof SchemaUnseenError)
        throw new SchemaNeeded(error.key, () => this.schemas!.insistOn(error.key));
      if (!mayBeBinary) throw error;
      const advice = 'if the keys have no schema, set input.keyFormat to binary';
      throw error.code === 'missing-field' ? error : new RecordError(error.code, `${error.message}; ${advice}`);
    }
  }

  /** A key with no frame is the string or object that a JSON converter wrote, or else text or plain bytes. */
  private unframedId(bytes: Buffer, start: number, end: number): unknown {
    if (!raw.opensAsJson(bytes, start)) return textOrHex(bytes, start, end);
    let key: unknown;
    try {
      key = this.json.keys.read(bytes, start, end);
    } catch {
      return textOrHex(bytes, start, end);
    }
    return this.jsonId(key);
  }

  private jsonId(key: unknown): unknown {
    const id = idInKey(key, this.settings.idField);
    if (typeof id !== 'string' || bringsSchema(key)) return id;
    const body = isWrapper(key) ? key.payload : key;
    const columns = isFields(body) ? body : { [columnOf(this.settings.mapping.id)]: body };
    for (const [name, text] of Object.entries(columns)) {
      if (typeof text !== 'string' || !id.includes(text)) continue;
      this.doubt ??= this.names.doubt('key', name, text, isFields(key));
    }
    return id;
  }

  private rawId(bytes: Buffer, start: number, end: number): string {
    // Digits would not do unasked: the Integer 1234 would share its id with 0x31323334, which is the text "1234".
    return (this.keyFormat === 'integer' ? raw.integerId : hexText)(bytes, start, end);
  }
}
