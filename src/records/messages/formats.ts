import { RecordError } from '../../core/errors.js';
import { AvroCursor } from './avro/cursor.js';
import { AvroFastPath } from './avro/fast-path.js';
import { AvroReader } from './avro/reader.js';
import { type AvroNode, compileAvro, topFields } from './avro/schema.js';
import { changeIn } from './connect/change.js';
import { avroTree } from './connect/field-trees.js';
import { JsonValues } from './connect/json-values.js';
import { positionIn, positionTree } from './connect/position.js';
import { connectJsonSchema, type Described } from './connect/schema-decimals.js';
import { ElementBytes } from './element-bytes.js';
import { refusingEncrypted } from './encrypted-formats.js';
import { WHAT_WE_READ } from './foreign-formats.js';
import type { Format, FormatSettings, SchemaFormat, ValuePaths } from './format.js';
import { AvroKeys } from './keys/avro-keys.js';
import { JsonKeys } from './keys/json-keys.js';
import type { RegisteredSchema } from './registry/client.js';
import type { SchemaKey } from './registry/framing.js';

export function jsonFormat(settings: FormatSettings, described?: Described): Format {
  return { values: new JsonValues(settings, described), keys: new JsonKeys(settings, described) };
}

function avroFormat(root: AvroNode, cursor: AvroCursor, element: ElementBytes, settings: FormatSettings): Format {
  const { mapping, idIsGiven } = settings;
  const fields = avroTree(root, mapping, idIsGiven);
  const reader = new AvroReader(root, cursor, fields);
  const fastPath = new AvroFastPath(root, fields, cursor, element);
  const sourceFields = positionTree(topFields(root).map(({ name }) => name));
  const source = sourceFields && new AvroReader(root, cursor, sourceFields);
  const whole = new AvroReader(root, cursor);
  const values: ValuePaths = {
    whole: (bytes, start, end) => whole.read(bytes, start, end),
    position: source && ((bytes, start, end) => positionIn(source.read(bytes, start, end))),
    turnsDown: (bytes, start, end) => fastPath.turnsDown(bytes, start, end),
    read: (bytes, start, end) => changeIn(reader.read(bytes, start, end), mapping, 'typed'),
  };
  return { values, keys: new AvroKeys(root, cursor, settings) };
}

/** Returns a function that gives the format of a registered schema, or throws a RecordError. */
export function schemaFormats(
  settings: FormatSettings,
  json: Format,
): (schema: RegisteredSchema, key: SchemaKey) => Promise<SchemaFormat> {
  // Shared, since each holds on to the last batch that it read.
  const cursor = new AvroCursor(settings.limits.maxDepth);
  const element = new ElementBytes(settings.mapping, settings.screenOf, settings);
  const formatOf = async (schema: RegisteredSchema, key: SchemaKey): Promise<SchemaFormat> => {
    if (schema.format === 'JSON') {
      const described = connectJsonSchema(schema.text);
      return described ? jsonFormat(settings, described) : json;
    }
    if (schema.format !== 'AVRO' && schema.format !== 'PROTOBUF') {
      throw new RecordError('unsupported-format', `schema ${key} is ${schema.format}; ${WHAT_WE_READ}`);
    }
    const protobuf = schema.format === 'PROTOBUF' ? await import('./protobuf/formats.js') : undefined;
    try {
      return protobuf?.protobufFormats(schema, settings) ?? avroFormat(compileAvro(schema), cursor, element, settings);
    } catch (error) {
      const message = `schema ${key} cannot be used: ${(error as Error).message.slice(0, 300)}`;
      throw new RecordError(protobuf ? 'invalid-protobuf' : 'invalid-avro', message, { cause: error });
    }
  };
  return async (schema, key) => {
    const format = await formatOf(schema, key);
    return schema.encrypted ? refusingEncrypted(format, schema.encrypted, key, settings) : format;
  };
}
