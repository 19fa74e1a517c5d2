import { readFileSync } from 'node:fs';
import avro from 'avsc';
import { AvroCursor } from '../../records/messages/avro/cursor.js';
import { type AvroNode, compileAvro } from '../../records/messages/avro/schema.js';
import { RECORD_LIMITS } from '../../records/fields/limits.js';
import { FormatError, NewerFormatError } from '../runtime/errors.js';

export const FORMAT_VERSION = 1;

const INT = avro.Type.forSchema('int');
/** As in Node's own pool of small buffers. */
const SLAB_BYTES = 8192;

/** One of the schemas that the package ships. */
export class AvroFormat<Value> {
  readonly schema: object;
  private readonly type: avro.Type;
  private readonly root: AvroNode;
  private readonly cursor = new AvroCursor(RECORD_LIMITS.maxDepth);
  /** Records are written one after another into this, since a buffer of its own costs more than a record's encoding. */
  private slab = Buffer.alloc(0);
  private used = 0;

  constructor(name: string) {
    const file = new URL(`../../../schemas/${name}.avsc`, import.meta.url);
    const text = readFileSync(file, 'utf8');
    this.root = compileAvro({ text, references: [] });
    this.schema = JSON.parse(text) as object;
    this.type = avro.Type.forSchema(this.schema as avro.Schema);
  }

  isValid(value: unknown): value is Value {
    return this.type.isValid(value);
  }

  encode(value: Value): Buffer {
    const end = this.type.encode(value, this.slab, this.used);
    if (end >= 0) return this.slab.subarray(this.used, (this.used = end));
    // avsc says how many bytes it lacked.
    const size = this.slab.length - this.used - end;
    this.slab = Buffer.allocUnsafeSlow(Math.max(SLAB_BYTES, size));
    this.used = 0;
    return this.encode(value);
  }

  decode(bytes: Buffer): Value {
    try {
      // avsc believes any array length, and would allocate until the process died.
      this.cursor.open(bytes, 0, bytes.length);
      this.cursor.skip(this.root, 0);
      return this.type.fromBuffer(bytes) as Value;
    } catch (error) {
      throw new FormatError(`it is not Avro of the schema ${this.type.name}`, { cause: error });
    }
  }
}

/** Checks the version that starts a candidate or a changelog record. */
export function checkVersion(bytes: Buffer): void {
  const version = INT.decode(bytes).value as number | undefined;
  if (version === FORMAT_VERSION) return;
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
