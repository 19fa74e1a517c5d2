import { readFileSync } from 'node:fs';
import avro from 'avsc';
import { AvroCursor } from '../../records/messages/avro/cursor.js';
import { type AvroNode, compileAvro } from '../../records/messages/avro/schema.js';
import { RECORD_LIMITS } from '../../records/fields/limits.js';
import { FormatError, NewerFormatError } from '../runtime/errors.js';
import { slabWriter } from './slab-writer.js';

/** The latest. Each record has the lowest version that can hold it. */
export const FORMAT_VERSION = 3;

const INT = avro.Type.forSchema('int');

/** One of the schemas that the package ships. */
export class AvroFormat<Value> {
  private loaded: { schema: object; type: avro.Type; root: AvroNode } | undefined;
  private readonly cursor = new AvroCursor(RECORD_LIMITS.maxDepth);

  constructor(private readonly name: string) {}

  get schema(): object {
    return this.load().schema;
  }

  isValid(value: unknown): value is Value {
    return this.type.isValid(value);
  }

  encode(value: Value): Buffer {
    const writer = slabWriter.begin();
    writer.encoded((slab, at) => this.type.encode(value, slab, at));
    return writer.end();
  }

  /** With `mayHaveMore`, fields that a later release has added at the end are passed over. */
  decode(bytes: Buffer, { mayHaveMore = false } = {}): Value {
    try {
      // avsc believes any array length, and would allocate until the process died.
      this.cursor.open(bytes, 0, bytes.length);
      this.cursor.skip(this.load().root, 0);
      return this.type.fromBuffer(mayHaveMore ? bytes.subarray(0, this.cursor.at) : bytes) as Value;
    } catch (error) {
      throw new FormatError(`it is not Avro of the schema ${this.type.name}`, { cause: error });
    }
  }

  private get type(): avro.Type {
    return this.load().type;
  }

  /** At its first use, since most runs need only some of the schemas. */
  private load(): NonNullable<typeof this.loaded> {
    if (this.loaded) return this.loaded;
    const text = readFileSync(new URL(`../../../schemas/${this.name}.avsc`, import.meta.url), 'utf8');
    const schema = JSON.parse(text) as avro.Schema & object;
    return (this.loaded = { schema, type: avro.Type.forSchema(schema), root: compileAvro({ text, references: [] }) });
  }
}

/** The version that starts a candidate or a changelog record. Throws unless this release knows it. */
export function versionOf(bytes: Buffer): number {
  const version = INT.decode(bytes).value as number | undefined;
  if (version !== undefined && version >= 1 && version <= FORMAT_VERSION) return version;
  // Small numbers only: the first byte of any text would also read as a version.
  if (version !== undefined && version > FORMAT_VERSION && version < 16) throw new NewerFormatError(version);
  throw new FormatError('it does not start with a format version');
}

export function parseJson(text: string, what: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new FormatError(`${what} is not JSON`, { cause: error });
  }
}
