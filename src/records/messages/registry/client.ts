import avro from 'avsc';
import { UsageError } from '../../../core/errors.js';
import { RegistryConnection, type Reply } from './connection.js';
import { RegistryAccessError } from './errors.js';
import { frame, type SchemaKey } from './framing.js';
import { type RegisteredSchema, type RegistryAccess, SchemaLookup, type SchemaSource } from './lookup.js';
import type { RegistryOptions } from './options.js';
import { isRefusal, SOME_SUBJECTS } from './requests.js';

export type { RegisteredSchema, SchemaSource };

/** Apicurio 2 serves Confluent's API as v6, and Apicurio 3 only as v7. */
const APICURIO_2 = /(?<=\/apis\/ccompat\/)v6\/*$/;

/** A schema registry. Its calls throw a RegistryUnavailableError or a RegistryAccessError, and never retry. */
export class Registry implements SchemaSource, RegistryAccess {
  connection: RegistryConnection;
  private readonly lookup: SchemaLookup;

  constructor(private readonly options: RegistryOptions) {
    this.connection = new RegistryConnection(options);
    this.lookup = new SchemaLookup(this, options.deadLetterIds);
  }

  /** The address, without credentials. */
  get url(): string {
    return this.connection.url;
  }

  /** Returns if a registry answers at the address and takes the credentials. */
  async check(): Promise<void> {
    const reply = await this.someSubjects();
    if (isRefusal(reply)) throw this.connection.denied(reply.reason);
  }

  async someSubjects(): Promise<Reply<string[]>> {
    const reply = await this.connection.send<string[]>(SOME_SUBJECTS);
    if (isRefusal(reply) ? reply.status === 403 : Array.isArray(reply.data)) return reply;
    if (await this.followApicurio()) return this.someSubjects();
    throw this.connection.unavailable('what answers there has no /subjects, so check schemaRegistry.url');
  }

  fetchSchema(key: SchemaKey, subject?: string): Promise<RegisteredSchema | undefined> {
    return this.lookup.fetchSchema(key, subject);
  }

  /** Returns the id of an Avro schema under a subject, adding it if need be. It changes no compatibility setting. */
  register(subject: string, schema: object): Promise<number> {
    return this.tryRegistering(subject, schema, false);
  }

  private async tryRegistering(subject: string, schema: object, isSeenUp: boolean): Promise<number> {
    const entry = { subject, body: { schema: JSON.stringify(schema) } };
    // Looking first lets credentials that may only read use a schema that was registered for them.
    for (const call of ['registered', 'register'] as const) {
      const reply = await this.connection.send<{ id?: number }>((client, common) =>
        client.Subject[call]({ ...common, ...entry }),
      );
      if ('data' in reply && typeof reply.data.id === 'number') return reply.data.id;
      if ('status' in reply && reply.status === 403) throw this.connection.denied(reply.reason);
      if (call === 'register' && 'status' in reply && reply.status !== 404) {
        throw new UsageError(`the schema registry refused our schema for the subject ${subject}: ${reply.reason}`);
      }
    }
    if (await this.followApicurio()) return this.register(subject, schema);
    // Karapace says 404 to credentials that may not write, and so does a proxy with no backend.
    if (isSeenUp) throw this.connection.denied(`give these credentials an ACL to write the subject ${subject}`);
    if (this.connection.signsIn && (await this.someSubjects())) return this.tryRegistering(subject, schema, true);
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

  /** Moves to Apicurio 3's address, if the one given is Apicurio 2's and the newer answers. */
  private async followApicurio(): Promise<boolean> {
    if (!APICURIO_2.test(this.url)) return false;
    const newer = new RegistryConnection({ ...this.options, url: this.options.url.replace(APICURIO_2, 'v7') });
    const answers = await newer.send(SOME_SUBJECTS).then(
      (reply) => !isRefusal(reply) || reply.status === 403,
      (error) => error instanceof RegistryAccessError,
    );
    (answers ? this.connection : newer).close();
    if (answers) this.connection = newer;
    return answers;
  }
}
