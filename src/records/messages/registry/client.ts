import avro from 'avsc';
import { UsageError } from '../../../core/errors.js';
import type { RegistryOptions } from './options.js';
import { RegistryConnection, type Request } from './connection.js';
import { frame, type SchemaKey } from './framing.js';

export interface RegisteredSchema {
  /** AVRO, JSON or PROTOBUF. */
  readonly format: string;
  readonly text: string;
  /** The text of each Avro schema that it refers to, each after those that it refers to in turn. */
  readonly references: readonly string[];
}

export interface SchemaSource {
  /** Undefined if there is no such schema. Any other failure throws. */
  fetchSchema(key: SchemaKey): Promise<RegisteredSchema | undefined>;
}

interface SchemaReply {
  readonly schema: string;
  readonly schemaType?: string;
  readonly references?: readonly { readonly subject: string; readonly version: number }[] | null;
}

/** A schema registry. Its calls throw a RegistryUnavailableError or a RegistryAccessError, and never retry. */
export class Registry implements SchemaSource {
  private readonly connection: RegistryConnection;

  constructor(options: RegistryOptions) {
    this.connection = new RegistryConnection(options);
  }

  /** The address, without credentials. */
  get url(): string {
    return this.connection.url;
  }

  /** Returns if a registry answers at the address and takes the credentials. */
  async check(): Promise<void> {
    const reply = await this.connection.send((client, common) => client.Subject.all({ ...common, limit: 1 }));
    if ('data' in reply && Array.isArray(reply.data)) return;
    throw this.connection.unavailable('what answers there has no /subjects, so check schemaRegistry.url');
  }

  async fetchSchema(key: SchemaKey): Promise<RegisteredSchema | undefined> {
    const place = typeof key === 'number' ? { id: key } : { path: `/schemas/guids/${key}` };
    const found = await this.find((client, common) => client.Schema.find({ ...common, ...place }));
    if (!found) return undefined;
    const format = found.schemaType ?? 'AVRO';
    const references = format === 'AVRO' ? await this.fetchReferences(found, new Set()) : [];
    return { format, text: found.schema, references };
  }

  /** Returns the id of an Avro schema under a subject, adding it if need be. It changes no compatibility setting. */
  async register(subject: string, schema: object): Promise<number> {
    const entry = { subject, body: { schema: JSON.stringify(schema) } };
    // Looking first lets credentials that may only read use a schema that was registered for them.
    for (const call of ['registered', 'register'] as const) {
      const reply = await this.connection.send<{ id?: number }>((client, common) =>
        client.Subject[call]({ ...common, ...entry }),
      );
      if ('data' in reply && typeof reply.data.id === 'number') return reply.data.id;
      if (call === 'register' && 'status' in reply && reply.status !== 404) {
        throw new UsageError(`the schema registry refused our schema for the subject ${subject}: ${reply.reason}`);
      }
    }
    throw this.connection.unavailable('what answers there does not register schemas, so check schemaRegistry.url');
  }

  /** Registers an Avro schema, and returns a function that writes framed values of it. */
  async createEncoder(subject: string, schema: object): Promise<(value: unknown) => Buffer> {
    const type = avro.Type.forSchema(schema as avro.Schema);
    const id = await this.register(subject, schema);
    return (value) => frame(id, type.toBuffer(value));
  }

  close(): void {
    this.connection.close();
  }

  /** A proxy with no backend, or a wrong path, also says 404. So it counts only from a registry seen to be up. */
  private async find(request: Request): Promise<SchemaReply | undefined> {
    let reply = await this.connection.send<SchemaReply>(request);
    if ('status' in reply) {
      await this.check();
      reply = await this.connection.send<SchemaReply>(request);
    }
    if ('status' in reply) return undefined;
    if (typeof reply.data.schema !== 'string') throw this.connection.unavailable('its answer holds no schema');
    return reply.data;
  }

  /** A reference that is gone is left out, so the schema then fails to compile with the name of the missing type. */
  private async fetchReferences(schema: SchemaReply, seen: Set<string>): Promise<string[]> {
    const texts: string[] = [];
    for (const { subject, version } of schema.references ?? []) {
      const name = `${version} ${subject}`;
      if (seen.has(name)) continue;
      seen.add(name);
      const found = await this.find((client, common) =>
        client.Subject.version({ ...common, subject, version, deleted: true }),
      );
      if (found) texts.push(...(await this.fetchReferences(found, seen)), found.schema);
    }
    return texts;
  }
}
