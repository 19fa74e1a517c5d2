import avro from 'avsc';
import { expect } from 'vitest';
import type { Objective } from '../../../../src/core/objective.js';
import { coverage } from '../../../../src/objectives/coverage.js';
import {
  MessageDecoder,
  type Decoded,
  type DecoderOptions,
  type MessageSpan,
} from '../../../../src/records/messages/message-decoder.js';
import type { RegisteredSchema, SchemaSource } from '../../../../src/records/messages/registry/client.js';
import { frame, type SchemaKey } from '../../../../src/records/messages/registry/framing.js';

type Bytes = Buffer | string | null;

export interface TestMessage {
  key?: Bytes;
  value: Bytes;
  headers?: Record<string, Buffer | null>;
}

/** A message in the middle of a buffer, before bytes that would complete a cut-off record if they were read. */
export function spanOf({ key = null, value, headers = {} }: TestMessage, after = '"]}]}\0\0\0\0'): MessageSpan {
  const [keyBytes, valueBytes] = [Buffer.from(key ?? ''), Buffer.from(value ?? '')];
  const list = Object.entries(headers).map(([name, bytes]) => ({ key: name, value: bytes }));
  return {
    bytes: Buffer.concat([Buffer.from('{['), keyBytes, valueBytes, Buffer.from(after)]),
    keyStart: 2,
    keyLength: key === null ? -1 : keyBytes.length,
    valueStart: 2 + keyBytes.length,
    valueLength: value === null ? -1 : valueBytes.length,
    headerCount: list.length,
    record: () => ({ headers: list }),
  };
}

/** Schemas in memory. The real registry has its tests in test/integration/records. */
export class Schemas implements SchemaSource {
  readonly fetched: SchemaKey[] = [];
  readonly known = new Map<SchemaKey, RegisteredSchema>();

  add(schema: unknown, format = 'AVRO', references: unknown[] = []): number {
    const text = typeof schema === 'string' && format !== 'AVRO' ? schema : JSON.stringify(schema);
    this.known.set(this.known.size + 1, { format, text, references: references.map((one) => JSON.stringify(one)) });
    return this.known.size;
  }

  /** Adds an Avro schema, and returns a function that writes framed values of it with avsc. */
  writer(schema: unknown): (value: unknown) => Buffer {
    const id = this.add(schema);
    const type = exactType(schema);
    return (value) => frame(id, type.toBuffer(value));
  }

  async fetchSchema(key: SchemaKey) {
    this.fetched.push(key);
    return this.known.get(key);
  }
}

/** An avsc type whose longs may be bigints. */
export function exactType(schema: unknown): avro.Type {
  const long = avro.types.LongType.__with({
    fromBuffer: (bytes: Buffer) => {
      const value = bytes.readBigInt64LE();
      return Number.isSafeInteger(Number(value)) ? Number(value) : value;
    },
    toBuffer: (value: number | bigint) => Buffer.from(BigInt64Array.of(BigInt(value)).buffer),
    fromJSON: Number,
    toJSON: Number,
    isValid: (value: unknown) => typeof value === 'bigint' || Number.isInteger(value),
    compare: () => 0,
  });
  const typeHook = (part) => (part === 'long' || part?.type === 'long' ? long : undefined);
  return avro.Type.forSchema(schema as avro.Schema, { typeHook, omitRecordMethods: true });
}

export const recordSchema = (name: string, fields: Record<string, unknown>) => ({
  type: 'record',
  name,
  fields: Object.entries(fields).map(([field, type]) => ({ name: field, type })),
});

export const listOf = (items: unknown) => ({ type: 'array', items });

/** Decodes, and loads whatever schemas that takes. */
export async function decodeFully(decoder: MessageDecoder, message: MessageSpan) {
  for (;;) {
    const decoded = decoder.decode(message);
    if (decoded.kind !== 'needs-schema') return decoded;
    await decoded.load();
  }
}

/** A group and its element, an error's code and text, or what else was decoded. */
export function outcomeOf(decoded: Decoded) {
  if (decoded.kind === 'error') return { code: decoded.error.code, message: decoded.error.message, id: decoded.id };
  return decoded.kind === 'element' ? { group: decoded.group, ...decoded.element } : decoded;
}

export const failure = (code: string, text: string, id?: string) => ({
  code,
  message: expect.stringContaining(text),
  id,
});

export const hex = (text: string) => Buffer.from(text, 'hex');

/** A function from a message to its outcome. */
export function readerOf(
  input: DecoderOptions['input'] = {},
  registry?: SchemaSource,
  objective = coverage() as Objective,
) {
  const decoder = new MessageDecoder({ objective, input, registry });
  return async (value: Bytes, rest: Omit<TestMessage, 'value'> = {}) => {
    const decoded = await decodeFully(decoder, spanOf({ value, ...rest }));
    return outcomeOf(decoded);
  };
}
