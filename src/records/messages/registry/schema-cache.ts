import { RecordError } from '../../../core/errors.js';
import type { RegisteredSchema, SchemaSource } from './client.js';
import { SchemaUnseenError } from './errors.js';
import type { SchemaKey } from './framing.js';

/** Long enough to spare the registry a flood of bad records, short enough to see a schema that is added later. */
const UNKNOWN_FOR_MS = 10_000;
const MAX_ENTRIES = 2000;

type Entry<Compiled> = { readonly compiled: Compiled } | { readonly error: RecordError; readonly expires: number };

/** Fetches and compiles each schema once, so that records can be decoded without waiting. */
export class SchemaCache<Compiled> {
  private readonly entries = new Map<SchemaKey, Entry<Compiled>>();
  private readonly loading = new Map<SchemaKey, Promise<void>>();

  /** `subject` is where the schemas are expected. `compile` throws a RecordError for a schema that cannot be used. */
  constructor(
    private readonly source: SchemaSource,
    private readonly subject: string | undefined,
    private readonly compile: (schema: RegisteredSchema, key: SchemaKey) => Promise<Compiled>,
  ) {}

  /** Undefined until it is loaded. Throws a RecordError if it is unknown or cannot be used. */
  get(key: SchemaKey): Compiled | undefined {
    const entry = this.entries.get(key);
    if (entry === undefined || 'compiled' in entry) return entry?.compiled;
    if (Date.now() < entry.expires) throw entry.error;
    return undefined;
  }

  /** Throws the registry's errors, and remembers none of them. */
  load(key: SchemaKey): Promise<void> {
    let loading = this.loading.get(key);
    if (!loading) {
      loading = this.fetch(key).finally(() => this.loading.delete(key));
      this.loading.set(key, loading);
    }
    return loading;
  }

  /** Like `load`, for a schema that is waited for even if it may not exist. */
  async insistOn(key: SchemaKey): Promise<void> {
    await this.load(key);
    const entry = this.entries.get(key);
    if (entry && 'error' in entry && entry.error instanceof SchemaUnseenError) throw entry.error.withheld;
  }

  private async fetch(key: SchemaKey): Promise<void> {
    const entry = await this.entryFor(key);
    this.entries.delete(key);
    if (this.entries.size >= MAX_ENTRIES) this.entries.delete(this.entries.keys().next().value!);
    this.entries.set(key, entry);
  }

  private async entryFor(key: SchemaKey): Promise<Entry<Compiled>> {
    try {
      // No registry gives out such an id, and some answer for one as if they had failed.
      const schema = typeof key === 'number' && key < 0 ? undefined : await this.source.fetchSchema(key, this.subject);
      if (!schema) throw new RecordError('unknown-schema', `the schema registry has no schema with the id ${key}`);
      return { compiled: await this.compile(schema, key) };
    } catch (error) {
      if (!(error instanceof RecordError)) throw error;
      return { error, expires: Date.now() + UNKNOWN_FOR_MS };
    }
  }
}
