import { RecordError } from '../../core/errors.js';
import type { Format, SchemaFormat } from './format.js';
import { ASCII } from './json/ascii.js';
import { findHeader, type MessageSpan } from './message.js';
import { FRAME_LENGTH, framedSchemaId, headerKeyLength, headerSchemaKey, type SchemaKey } from './registry/framing.js';
import type { SchemaCache } from './registry/schema-cache.js';

const { OPEN_BRACE } = ASCII;

/** A JSON object in big-endian UTF-16 would pass for a frame with a schema id past 2 billion. */
const isUtf16Opening = (schemaId: number): boolean => schemaId >>> 16 === 0x7b00;

/** The message can be read once `load` has been awaited. */
export class SchemaNeeded extends Error {
  constructor(
    readonly key: SchemaKey,
    readonly load: () => Promise<void>,
  ) {
    super('a schema must be fetched first');
  }
}

/** Finds the format of a key or a value, and where its payload starts. Its fields hold until the next `locate`. */
export class PayloadLocator {
  format: Format;
  start = 0;
  private readonly header: Buffer;

  constructor(
    private readonly headerName: string,
    private readonly json: Format,
    private readonly schemas: SchemaCache<SchemaFormat> | undefined,
  ) {
    this.header = Buffer.from(headerName);
    this.format = json;
  }

  /** True if a header or a frame names a schema. Throws a RecordError or a SchemaNeeded. */
  locate(message: MessageSpan, start: number, end: number): boolean {
    this.start = start;
    const { bytes } = message;
    const header = findHeader(message, this.header);
    const key = header ? this.keyIn(header) : this.takeFrame(bytes, end);
    const found = key === undefined ? this.json : this.formatOf(key, bytes, end);
    if (typeof found !== 'function') this.format = found;
    else if (header) this.format = found(header, headerKeyLength(key!), header.length).format;
    else ({ format: this.format, next: this.start } = found(bytes, this.start, end));
    return key !== undefined;
  }

  private keyIn(header: Buffer): SchemaKey {
    const key = headerSchemaKey(header);
    if (key !== undefined) return key;
    throw new RecordError('unknown-schema', `the header ${this.headerName} holds neither a schema id nor a GUID`);
  }

  private takeFrame(bytes: Buffer, end: number): number | undefined {
    const id = framedSchemaId(bytes, this.start, end);
    if (id === undefined || isUtf16Opening(id)) return undefined;
    this.start += FRAME_LENGTH;
    return id;
  }

  private formatOf(key: SchemaKey, bytes: Buffer, end: number): SchemaFormat {
    const { schemas } = this;
    if (!schemas) return this.formatWithoutRegistry(key, bytes, end);
    const format = schemas.get(key);
    if (format) return format;
    throw new SchemaNeeded(key, schemas.load.bind(schemas, key));
  }

  /** JSON can be read without its schema. */
  private formatWithoutRegistry(key: SchemaKey, bytes: Buffer, end: number): Format {
    if (this.start < end && bytes[this.start] === OPEN_BRACE) return this.json;
    if (/^\s*\{/.test(bytes.toString('utf8', this.start, Math.min(end, this.start + 64)))) return this.json;
    throw new RecordError(
      'unknown-schema',
      `the message was written with schema ${key}, and schemaRegistry.url is not set`,
    );
  }
}
