import { RecordError } from '../../core/errors.js';
import { AvroCursor } from './avro/cursor.js';
import { AvroFastPath } from './avro/fast-path.js';
import { AvroReader } from './avro/reader.js';
import { type AvroNode, compileAvro } from './avro/schema.js';
import { ElementBytes, type ScreenOf } from './element-bytes.js';
import { nameForeignFormat } from './foreign-formats.js';
import { JsonFastPath } from './json/fast-path.js';
import { parseJson, parseJsonBytes } from './json/parse.js';
import type { RecordLimits } from '../fields/limits.js';
import type { FieldMapping } from '../fields/mapping.js';
import type { RegisteredSchema } from './registry/client.js';
import type { SchemaKey } from './registry/framing.js';
import type { WatchedIds } from './watched-ids.js';

/** A way to read the payload that lies in `bytes` from `start` up to `end`. The readers throw a RecordError. */
export interface Format {
  readonly fastPath: { turnsDown(bytes: Buffer, start: number, end: number): boolean };
  /** May leave out the fields that are not mapped. */
  readValue(bytes: Buffer, start: number, end: number): unknown;
  readKey(bytes: Buffer, start: number, end: number): unknown;
}

export interface FormatSettings {
  readonly mapping: FieldMapping;
  readonly screenOf: ScreenOf;
  readonly idIsGiven: boolean;
  readonly limits: RecordLimits;
  readonly watched?: WatchedIds;
}

const WHAT_WE_READ = 'streamcover reads JSON, and Avro with a schema registry';

/** The text, if the bytes start with UTF-16's byte-order mark or are a JSON object in UTF-16. */
function utf16Text(bytes: Buffer): string | undefined {
  const opening = bytes.toString('hex', 0, 4);
  const encoding = /^(fffe|7b00..00)/.test(opening) ? 'utf-16le' : /^(feff|007b00)/.test(opening) ? 'utf-16be' : '';
  if (encoding === '') return undefined;
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch (error) {
    throw new RecordError('invalid-encoding', 'not valid UTF-16', { cause: error });
  }
}

function readJson(bytes: Buffer, start: number, end: number, limits: RecordLimits): unknown {
  try {
    return parseJsonBytes(bytes, start, end, limits);
  } catch (error) {
    if (!(error instanceof RecordError) || error.code === 'limit-exceeded') throw error;
    const payload = bytes.subarray(start, end);
    const text = utf16Text(payload);
    if (text !== undefined) return parseJson(text, limits.maxDepth);
    const name = nameForeignFormat(payload);
    throw name ? new RecordError('unsupported-format', `the message looks like ${name}; ${WHAT_WE_READ}`) : error;
  }
}

export function jsonFormat({ mapping, screenOf, idIsGiven, limits, watched }: FormatSettings): Format {
  const read = (bytes: Buffer, start: number, end: number): unknown => readJson(bytes, start, end, limits);
  return {
    fastPath: new JsonFastPath(mapping, screenOf, { ...limits, idIsGiven, watched }),
    readValue: read,
    readKey: read,
  };
}

function avroFormat(root: AvroNode, cursor: AvroCursor, element: ElementBytes): Format {
  const values = new AvroReader(root, cursor, element.fields);
  const keys = new AvroReader(root, cursor);
  return {
    fastPath: new AvroFastPath(root, cursor, element),
    readValue: (bytes, start, end) => values.read(bytes, start, end),
    readKey: (bytes, start, end) => keys.read(bytes, start, end),
  };
}

/** Returns a function that gives the format of a registered schema, or throws a RecordError. */
export function schemaFormats(
  settings: FormatSettings,
  json: Format,
): (schema: RegisteredSchema, key: SchemaKey) => Format {
  // Shared, since each holds on to the last batch that it read.
  const cursor = new AvroCursor(settings.limits.maxDepth);
  const element = new ElementBytes(settings.mapping, settings.screenOf, settings.idIsGiven, settings.watched);
  return (schema, key) => {
    if (schema.format === 'JSON') return json;
    if (schema.format !== 'AVRO') {
      const name = schema.format === 'PROTOBUF' ? 'Protobuf' : schema.format;
      throw new RecordError('unsupported-format', `schema ${key} is ${name}; ${WHAT_WE_READ}`);
    }
    try {
      return avroFormat(compileAvro(schema), cursor, element);
    } catch (error) {
      const reason = (error as Error).message.slice(0, 300);
      throw new RecordError('invalid-avro', `schema ${key} cannot be used: ${reason}`, { cause: error });
    }
  };
}
