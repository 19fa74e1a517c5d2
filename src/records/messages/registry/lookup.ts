import { RecordError } from '../../../core/errors.js';
import type { RegistryConnection, Reply, Request } from './connection.js';
import { type Encrypted, encryptedIn } from './encryption.js';
import {
  RegistryAccessError,
  RegistryUnavailableError,
  SchemaGivenUpError,
  SchemaUnseenError,
  SchemaWithheldError,
} from './errors.js';
import type { SchemaKey } from './framing.js';
import { byKey, isRefusal, latestOf, type SchemaReply, versionOf } from './requests.js';

export interface RegisteredSchema {
  /** AVRO, JSON or PROTOBUF. */
  readonly format: string;
  readonly text: string;
  /** The text of each schema that it refers to, each after those that it refers to in turn. */
  readonly references: readonly string[];
  readonly encrypted?: Encrypted;
}

export interface SchemaSource {
  /**
   * Undefined if there is no such schema. It throws a RecordError if the records that name it cannot be read for
   * another reason, and anything else if they should wait. `subject` is where it is expected, though it may be elsewhere.
   */
  fetchSchema(key: SchemaKey, subject?: string): Promise<RegisteredSchema | undefined>;
}

export interface RegistryAccess {
  readonly connection: RegistryConnection;
  /** A few subjects, or a 403. Throws unless a registry is up and knows the credentials. */
  someSubjects(): Promise<Reply<string[]>>;
}

/** The start of a subject outside the default context. */
const CONTEXT = /^:\.[^:]*:/;
const MAX_KEPT = 1000;

/** Fetches the schema that a record names, and tells a bad record from an outage or a missing right. */
export class SchemaLookup implements SchemaSource {
  /** Shared by a member's decoders, so that a review reads what the screen could, whatever the registry says by then. */
  private readonly kept = new Map<string, RegisteredSchema>();
  /** By subject, the last request that brought a schema. */
  private readonly answered = new Map<string | undefined, Request>();

  constructor(
    private readonly registry: RegistryAccess,
    private readonly deadLetterIds: readonly SchemaKey[],
  ) {}

  async fetchSchema(key: SchemaKey, subject?: string): Promise<RegisteredSchema | undefined> {
    if (this.deadLetterIds.includes(key)) throw new SchemaGivenUpError(key);
    const name = `${key} ${subject}`;
    if (this.kept.has(name)) return this.kept.get(name);
    const found = await this.findSchema(key, subject);
    if (!found) return undefined;
    const format = found.schemaType ?? 'AVRO';
    const wanted = new Set<string>();
    const references = format === 'JSON' ? [] : await this.fetchReferences(key, found, wanted);
    const schema = { format, text: found.schema, references, encrypted: encryptedIn(found, references) };
    if (this.kept.size >= MAX_KEPT) this.kept.delete(this.kept.keys().next().value!);
    if (references.length === wanted.size) this.kept.set(name, schema);
    return schema;
  }

  private async findSchema(key: SchemaKey, subject: string | undefined): Promise<SchemaReply | undefined> {
    // Confluent's registry looks in other contexts only when it is given a subject. Some then look nowhere else.
    const requests = subject && typeof key === 'number' ? [byKey(key, subject), byKey(key)] : [byKey(key)];
    let isDenied = false;
    for (const request of requests) {
      const reply = await this.find(key, request);
      if (!isRefusal(reply)) {
        this.answered.set(subject, request);
        return reply.data;
      }
      isDenied = reply.status === 403;
    }
    const { url, signsIn } = this.registry.connection;
    const sight = await this.sightOf(key, subject);
    if (sight === 'hidden' || (sight === 'unseen' && signsIn && key !== 0)) {
      const cause = `the schema registry at ${url} hides schema ${key} from these credentials, or has none`;
      const ifBinary = subject?.endsWith('-key') ? ', or set input.keyFormat if the keys have no schema' : '';
      const withheld = new SchemaWithheldError(
        key,
        `${cause}: give them an ACL to read ${subject ?? 'its subject'}${ifBinary}`,
      );
      throw sight === 'unseen' && ifBinary ? new SchemaUnseenError(key, withheld) : withheld;
    }
    if (!isDenied && !signsIn) return undefined;
    const message = `the schema registry has no schema with the id ${key}, or no ACL lets these credentials read it`;
    throw new RecordError('unknown-schema', message);
  }

  /** A proxy with no backend, or a wrong path, also says 404. So a failure counts only from a registry seen to be up. */
  private async find(key: SchemaKey, request: Request): Promise<Reply<SchemaReply>> {
    const first = await this.ask(request);
    if ('data' in first) return first;
    await this.registry.someSubjects();
    const second = await this.ask(request);
    if (second instanceof RegistryAccessError) return { status: 403, reason: second.message };
    if (!(second instanceof Error)) return second;
    // It may have gone down since it was seen to be up.
    await this.registry.someSubjects();
    throw new SchemaWithheldError(key, `${second.message}, though only for schema ${key}`);
  }

  private async ask(request: Request): Promise<Reply<SchemaReply> | RegistryUnavailableError | RegistryAccessError> {
    const { connection } = this.registry;
    try {
      const reply = await connection.send<SchemaReply>(request);
      const isWhole = isRefusal(reply) || typeof reply.data.schema === 'string';
      return isWhole ? reply : connection.unavailable('its answer holds no schema');
    } catch (error) {
      if (error instanceof RegistryUnavailableError || error instanceof RegistryAccessError) return error;
      throw error;
    }
  }

  /**
   * Under ACLs, a schema that is missing and one that is forbidden get the same answer: 404 from Karapace, and 403 from
   * Redpanda. Asking for a schema that is known to be there tells a bad record from a missing right. Karapace says
   * 404 for a forbidden subject too, so one that is "unseen" may be either.
   */
  private async sightOf(key: SchemaKey, subject: string | undefined): Promise<'clear' | 'unseen' | 'hidden'> {
    const probe = async (request: Request | undefined): Promise<SchemaReply | 'denied' | 'missing' | undefined> => {
      try {
        const reply = request && (await this.find(key, request));
        return reply && (isRefusal(reply) ? (reply.status === 403 ? 'denied' : 'missing') : reply.data);
      } catch (error) {
        // A registry that is up, and fails on this question, has shown nothing either way.
        if (!(error instanceof SchemaWithheldError)) throw error;
      }
    };
    if (typeof (await probe(this.answered.get(subject))) === 'object') return 'clear';
    let known = await probe(subject === undefined ? undefined : latestOf(subject));
    if (known === 'denied') return 'hidden';
    const otherwise = known === 'missing' ? 'unseen' : 'clear';
    if (typeof known !== 'object') {
      const listed = await this.registry.someSubjects();
      if (isRefusal(listed)) return 'hidden';
      known = await probe(listed.data[0] === undefined ? undefined : latestOf(listed.data[0]));
    }
    if (typeof known !== 'object' || known.id === undefined) return otherwise;
    return typeof (await probe(byKey(known.id, known.subject))) === 'string' ? 'hidden' : otherwise;
  }

  /** A reference that is surely gone is left out, so the schema then fails to compile with the name of the missing type. */
  private async fetchReferences(key: SchemaKey, schema: SchemaReply, wanted: Set<string>): Promise<string[]> {
    const texts: string[] = [];
    const context = CONTEXT.exec(schema.subject ?? '')?.[0] ?? '';
    for (const { subject: given, version } of schema.references ?? []) {
      const subject = CONTEXT.test(given) ? given : context + given;
      const name = `${version} ${subject}`;
      if (wanted.has(name)) continue;
      wanted.add(name);
      const reply = await this.find(key, versionOf(subject, version));
      if (!isRefusal(reply)) {
        texts.push(...(await this.fetchReferences(key, reply.data, wanted)), reply.data.schema);
      } else if (reply.status === 403 || this.registry.connection.signsIn) {
        throw new SchemaWithheldError(
          key,
          `schema ${key} refers to the subject ${subject}, which needs an ACL${reply.status === 403 ? '' : ' or is gone'}`,
        );
      }
    }
    return texts;
  }
}
