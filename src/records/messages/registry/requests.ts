import type { Refusal, Reply, Request } from './connection.js';
import type { SchemaKey } from './framing.js';

interface Rule {
  readonly type?: string;
  readonly disabled?: boolean;
  readonly tags?: readonly string[] | null;
  readonly params?: Readonly<Record<string, string>> | null;
}

export interface SchemaReply {
  readonly ruleSet?: { readonly domainRules?: Rule[] | null; readonly encodingRules?: Rule[] | null } | null;
  /** Its tags are by the path of a field. */
  readonly metadata?: { readonly tags?: Readonly<Record<string, readonly string[]>> | null } | null;
  readonly id?: number;
  readonly subject?: string;
  readonly schema: string;
  readonly schemaType?: string;
  readonly references?: readonly { readonly subject: string; readonly version: number }[] | null;
}

export const isRefusal = <Data>(reply: Reply<Data>): reply is Refusal => 'status' in reply;

export const byKey =
  (key: SchemaKey, subject?: string): Request =>
  (client, common) =>
    client.Schema.find({
      ...common,
      ...(typeof key === 'number' ? { id: key, ...(subject && { subject }) } : { path: `/schemas/guids/${key}` }),
    });

export const versionOf =
  (subject: string, version: number): Request =>
  (client, common) =>
    client.Subject.version({ ...common, subject, version, deleted: true });

export const latestOf =
  (subject: string): Request =>
  (client, common) =>
    client.Subject.latestVersion({ ...common, subject });

export const SOME_SUBJECTS: Request = (client, common) => client.Subject.all({ ...common, limit: 1 });
