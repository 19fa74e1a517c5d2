// Messages as Debezium and Kafka Connect write them, for a Postgres table.
import { readFileSync } from 'node:fs';
import avro from 'avsc';
import { frame } from '../../src/records/messages/registry/framing.js';

/** JsonConverter with schemas.enable true and false, and AvroConverter. */
export const CONVERTERS = ['json-with-schema', 'json', 'avro'] as const;
export type Converter = (typeof CONVERTERS)[number];

/** `decimal` is a NUMERIC with that scale, and `numeric` one with none. */
export type ColumnType =
  'int32' | 'int64' | 'double' | 'string' | 'json' | 'numeric' | { decimal: number } | { array: ColumnType };

export interface TableOptions {
  converter: Converter;
  /** By default `id`, `weight` as a NUMERIC(12, 2), and `items` as a TEXT[]. */
  columns?: Record<string, ColumnType>;
  /** The primary key's columns. */
  key?: string[];
  /** The connector's decimal.handling.mode. */
  decimals?: 'precise' | 'double' | 'string';
  /** As after the ExtractNewRecordState transform, with deletes rewritten. */
  flatten?: boolean;
  /** For Avro: registers a schema, and gives its id. */
  register?: (
    schema: object,
    part: 'key' | 'value' | 'heartbeat-key' | 'heartbeat' | 'message',
  ) => number | Promise<number>;
}

export interface ConnectMessage {
  key: Buffer | null;
  value: Buffer | null;
}

/** One of Connect's types, and how each converter writes it. */
interface Type {
  connect: object;
  avro: unknown;
  write: (value, bytes: (buffer: Buffer) => unknown) => unknown;
}

const AVRO_NAMES = { int32: 'int', int64: 'long', double: 'double', string: 'string' };
const DECIMAL = 'org.apache.kafka.connect.data.Decimal';

const primitive = (type: keyof typeof AVRO_NAMES, write = (value) => value): Type => ({
  connect: { type },
  avro: AVRO_NAMES[type],
  write,
});

const optional = (type: Type): Type => ({
  connect: { ...type.connect, optional: true },
  avro: ['null', type.avro],
  write: (value, bytes) => (value === null || value === undefined ? null : type.write(value, bytes)),
});

function struct(name: string, fields: Record<string, Type>): Type {
  const entries = Object.entries(fields);
  return {
    connect: {
      type: 'struct',
      fields: entries.map(([field, type]) => ({ optional: false, ...type.connect, field })),
      name,
    },
    avro: {
      type: 'record',
      name,
      fields: entries.map(([name, type]) => ({ name, type: type.avro })),
      'connect.name': name,
    },
    write: (row, bytes) => Object.fromEntries(entries.map(([field, type]) => [field, type.write(row[field], bytes)])),
  };
}

/** The digits of a decimal as Java's BigInteger.toByteArray gives them. */
export function unscaledBytes(value: number, scale: number): Buffer {
  const unscaled = BigInt(value.toFixed(scale).replace('.', ''));
  let length = 1;
  while (BigInt.asIntN(8 * length, unscaled) !== unscaled) length++;
  const digits = BigInt.asUintN(8 * length, unscaled).toString(16);
  return Buffer.from(digits.padStart(2 * length, '0'), 'hex');
}

function decimal(scale: number | undefined, mode: TableOptions['decimals'], column: string): Type {
  const scaleOf = (value: number) => scale ?? String(value).split('.')[1]?.length ?? 0;
  if (mode === 'double') return primitive('double');
  if (mode === 'string') return primitive('string', (value) => value.toFixed(scaleOf(value)));
  const write = (value, bytes) => bytes(unscaledBytes(value, scaleOf(value)));
  if (scale !== undefined) {
    const parameters = { scale: String(scale), 'connect.decimal.precision': '12' };
    const avro = { type: 'bytes', scale, precision: 12, 'connect.name': DECIMAL, logicalType: 'decimal' };
    return { connect: { type: 'bytes', name: DECIMAL, version: 1, parameters }, avro, write };
  }
  const fields = { scale: primitive('int32', scaleOf), value: { connect: { type: 'bytes' }, avro: 'bytes', write } };
  const type = struct('io.debezium.data.VariableScaleDecimal', fields);
  // Avro defines a name once, so each column gets its own.
  const avro = { ...(type.avro as object), name: `io.debezium.data.VariableScaleDecimal_${column}` };
  return { ...type, avro, write: (value, bytes) => type.write({ scale: value, value }, bytes) };
}

function typeOf(type: ColumnType, mode: TableOptions['decimals'], column: string): Type {
  if (type === 'numeric') return decimal(undefined, mode, column);
  if (type === 'json') {
    const name = 'io.debezium.data.Json';
    const write = (value) => (typeof value === 'string' ? value : JSON.stringify(value));
    return { connect: { type: 'string', name, version: 1 }, avro: { type: 'string', 'connect.name': name }, write };
  }
  if (typeof type === 'string') return primitive(type);
  if ('decimal' in type) return decimal(type.decimal, mode, column);
  const entry = optional(typeOf(type.array, mode, column));
  return {
    connect: { type: 'array', items: entry.connect },
    avro: { type: 'array', items: entry.avro },
    write: (list, bytes) => list.map((value) => entry.write(value, bytes)),
  };
}

const [STRING, INT64] = [primitive('string'), primitive('int64')];
const TIME = 1_767_225_600_000;
const SOURCE = {
  ...{ version: '3.1.0.Final', connector: 'postgresql', name: 'shop', ts_ms: TIME, snapshot: 'false', db: 'shop' },
  ...{ sequence: '["24023128","24023184"]', schema: 'public', table: 'sites', txId: 555, lsn: 24_023_184 },
};
const SOURCE_TYPE = struct(
  'io.debezium.connector.postgresql.Source',
  Object.fromEntries(Object.entries(SOURCE).map(([name, value]) => [name, typeof value === 'string' ? STRING : INT64])),
);

/** A real connector's messages, from a file in test/fixtures/debezium. */
export function recordedMessages(name: string): ConnectMessage[] {
  const text = readFileSync(new URL(`../fixtures/debezium/${name}.jsonl`, import.meta.url), 'utf8');
  const bytesOf = (part: unknown) => (part === null ? null : Buffer.from(JSON.stringify(part)));
  const messages = text
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  return messages.map(({ key, value }) => ({ key: bytesOf(key), value: bytesOf(value) }));
}

/** Builders for the messages of one table. A row is an object of plain values, with numbers for decimals. */
export async function debeziumTable(options: TableOptions) {
  const { converter, key: keyColumns = ['id'], decimals = 'precise', flatten = false, register } = options;
  const { columns = { id: 'string', weight: { decimal: 2 }, items: { array: 'string' } } } = options;

  async function writerOf(type: Type, part: Parameters<NonNullable<typeof register>>[1]) {
    if (converter === 'avro') {
      const id = await register!(type.avro as object, part);
      const writer = avro.Type.forSchema(type.avro as avro.Schema, { omitRecordMethods: true });
      return (value) => frame(id, writer.toBuffer(type.write(value, (bytes) => bytes)));
    }
    const schema = JSON.stringify({ ...type.connect, optional: false });
    return (value) => {
      const payload = JSON.stringify(type.write(value, (bytes) => bytes.toString('base64')));
      return Buffer.from(converter === 'json' ? payload : `{"schema":${schema},"payload":${payload}}`);
    };
  }

  const fieldsOf = (names: string[]) =>
    Object.fromEntries(
      names.map((name) => {
        const type = typeOf(columns[name]!, decimals, name);
        return [name, keyColumns.includes(name) ? type : optional(type)];
      }),
    );
  const rowFields = fieldsOf(Object.keys(columns));
  const row = optional(struct('shop.public.sites.Value', rowFields));
  const tail = { source: SOURCE_TYPE, op: STRING, ts_ms: optional(INT64) };
  const after = { ...row, avro: ['null', 'shop.public.sites.Value'] };
  const valueType = flatten
    ? struct('shop.public.sites.Value', { ...rowFields, __deleted: optional(STRING) })
    : struct('shop.public.sites.Envelope', { before: row, after, ...tail });
  const content = struct('io.debezium.connector.postgresql.Message', { prefix: STRING, content: STRING });

  const key = await writerOf(struct('shop.public.sites.Key', fieldsOf(keyColumns)), 'key');
  const value = await writerOf(valueType, 'value');
  const server = await writerOf(
    struct('io.debezium.connector.common.ServerNameKey', { serverName: STRING }),
    'heartbeat-key',
  );
  const heartbeat = await writerOf(struct('io.debezium.connector.common.Heartbeat', { ts_ms: INT64 }), 'heartbeat');
  const message = await writerOf(
    struct('io.debezium.connector.postgresql.MessageValue', { ...tail, message: content }),
    'message',
  );

  const event = (op: string, rest = {}) => ({ op, source: SOURCE, ts_ms: TIME, ...rest });
  const keyOnly = (row) => Object.fromEntries(keyColumns.map((name) => [name, row[name]]));
  const write = (op: string, row, before?): ConnectMessage => ({
    key: key(row),
    value: value(flatten ? { ...row, __deleted: 'false' } : event(op, { before, after: row })),
  });

  return {
    snapshot: (row) => write('r', row),
    create: (row) => write('c', row),
    /** `before` is there under REPLICA IDENTITY FULL. */
    update: (row, before?) => write('u', row, before),
    /** The event alone. The connector follows it with a tombstone. */
    delete: (row): ConnectMessage => ({
      key: key(row),
      value: value(flatten ? { ...keyOnly(row), __deleted: 'true' } : event('d', { before: keyOnly(row) })),
    }),
    tombstone: (row): ConnectMessage => ({ key: key(row), value: null }),
    /** A flattened topic has none. */
    truncate: (): ConnectMessage => ({ key: null, value: value(event('t')) }),
    heartbeat: (): ConnectMessage => ({ key: server({ serverName: 'shop' }), value: heartbeat({ ts_ms: TIME }) }),
    /** From pg_logical_emit_message. */
    message: (): ConnectMessage => ({
      key: null,
      value: message(event('m', { message: { prefix: 'a', content: 'Ymll' } })),
    }),
  };
}
