import avro from 'avsc';
import { UsageError } from '../../core/errors.js';
import type { Fields } from '../../records/fields/field-path.js';
import { stringifyJson } from '../../records/messages/json/parse.js';
import type { Registry } from '../../records/messages/registry/client.js';
import { frame } from '../../records/messages/registry/framing.js';
import type { RecordShape } from './messages.js';

const MAX_VERSIONS = 50;
/** One type for any column, so that a later file's schema is compatible with this one's. */
const ANY_CELL = ['null', 'boolean', 'double', 'string'];

interface Version {
  readonly schema: object;
  readonly type: avro.Type;
  id?: number;
  /** The values that were written before the id was known. */
  unframed: Buffer[];
}

/** A list, an object or an integer that no double holds goes as its JSON. */
const cellOf = (value: unknown): unknown =>
  typeof value === 'bigint' || (typeof value === 'object' && value !== null) ? stringifyJson(value) : (value ?? null);

/** Writes rows in Avro. A record's further fields are known only once it is read, so the schema grows with them. */
export class AvroWriter<Row> {
  /** By the field's own name, the name that it has in Avro. */
  private readonly columns = new Map<string, string>();
  private readonly versions: Version[] = [];
  private readonly base;

  constructor(
    private readonly shape: RecordShape<Row>,
    name: string,
    private readonly subject: string,
    private readonly registry: Pick<Registry, 'register'>,
  ) {
    this.base = shape.avroSchema(name);
  }

  /** The value is whole only once `register` has been awaited. */
  encode(row: Row, fields: Fields = {}): Buffer {
    const whole = this.shape.record(row, fields);
    const added = Object.keys(whole).filter((name) => this.shape.isFree(name) && !this.columns.has(name));
    const version = added.length === 0 && this.versions.length > 0 ? this.versions.at(-1)! : this.grow(added);
    const cells = [...this.columns].map(([name, spelled]): [string, unknown] => [
      spelled,
      cellOf(Object.hasOwn(whole, name) ? whole[name] : null),
    ]);
    const value = frame(version.id ?? 0, version.type.toBuffer({ ...whole, ...Object.fromEntries(cells) }));
    if (version.id === undefined) version.unframed.push(value);
    return value;
  }

  async register(): Promise<void> {
    for (const version of this.versions) {
      version.id ??= await this.registry.register(this.subject, version.schema);
      for (const value of version.unframed.splice(0)) value.writeInt32BE(version.id, 1);
    }
  }

  private grow(added: readonly string[]): Version {
    if (this.versions.length >= MAX_VERSIONS)
      throw new UsageError(`the records bring new fields more than ${MAX_VERSIONS} times; leave out --avro`);
    for (const name of added) this.columns.set(name, this.spell(name));
    const others = [...this.columns.values()].map((name) => ({ name, type: ANY_CELL, default: null }));
    const schema = { ...this.base, fields: [...this.base.fields, ...others] };
    const version = { schema, type: avro.Type.forSchema(schema as avro.Schema), unframed: [] };
    this.versions.push(version);
    return version;
  }

  private spell(name: string): string {
    const taken = new Set(['__proto__', ...this.columns.values()]);
    const stem = name.replace(/\W/g, '_').replace(/^(?=\d|$)/, '_');
    let spelled = stem;
    for (let count = 2; taken.has(spelled) || !this.shape.isFree(spelled); count++) spelled = `${stem}_${count}`;
    return spelled;
  }
}
