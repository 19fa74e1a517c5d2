import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';

export interface ImitatedSchema {
  readonly id: number;
  readonly guid?: string;
  /** One that starts with `:.name:` is in that context. */
  readonly subject: string;
  readonly schema: string;
  readonly schemaType?: string;
  readonly ruleSet?: object;
  readonly metadata?: object;
  readonly references?: readonly { subject: string; version: number }[];
}

type Answer = [status: number, body: unknown];

const NOT_FOUND: Answer = [404, { error_code: 40403, message: 'Schema not found' }];
const FORBIDDEN: Answer = [403, { message: 'Forbidden' }];

/** A registry on loopback, with the habits of one that cannot be run here. Each subject has one version. */
export class RegistryImitation {
  /** Subjects with no ACL for the client. */
  readonly hidden = new Set<string>();
  /** By the end of a path, the status that it gets in place of an answer. */
  readonly failing = new Map<string, number>();
  readonly requests: string[] = [];
  private readonly server = createServer(async (request, response) => {
    this.requests.push(request.url!);
    const [status, body] = this.answer(new URL(request.url!, this.origin), await text(request));
    response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body));
  });

  private constructor(
    private readonly kind: 'confluent' | 'redpanda' | 'karapace' | 'newer karapace' | 'apicurio 3',
    readonly schemas: ImitatedSchema[],
  ) {}

  static async start(kind: RegistryImitation['kind'], schemas: readonly ImitatedSchema[]): Promise<RegistryImitation> {
    const imitation = new RegistryImitation(kind, [...schemas]);
    await once(imitation.server.listen(0, '127.0.0.1'), 'listening');
    return imitation;
  }

  get origin(): string {
    return `http://127.0.0.1:${(this.server.address() as AddressInfo).port}`;
  }

  close = (): void => this.server.close().closeAllConnections();

  private answer({ pathname, searchParams }: URL, body: string): Answer {
    for (const [end, status] of this.failing) if (pathname.endsWith(end)) return [status, { message: 'it failed' }];
    const root = this.kind === 'apicurio 3' ? '/apis/ccompat/v7/' : '/';
    if (!pathname.startsWith(root)) return [404, { message: 'no such path' }];
    const [resource, name, key] = pathname.slice(root.length).split('/').map(decodeURIComponent);
    if (resource === 'schemas') return this.byKey(key!, searchParams.get('subject'));
    if (name === undefined) return [200, this.schemas.map((one) => one.subject).filter((one) => !this.hidden.has(one))];
    if (this.hidden.has(name)) return this.kind === 'newer karapace' ? NOT_FOUND : FORBIDDEN;
    if (body && key) this.schemas.push({ ...JSON.parse(body), id: 1000 + this.schemas.length, subject: name });
    const found = this.schemas.find(({ subject }) => subject === name);
    return found ? [200, { ...found, version: 1 }] : NOT_FOUND;
  }

  private byKey(key: string, wanted: string | null): Answer {
    const found = this.schemas.find(
      ({ id, guid, subject }) =>
        [String(id), guid].includes(key) &&
        !this.hidden.has(subject) &&
        (!subject.startsWith(':.') || subject.endsWith(`:${wanted}`)),
    );
    if (found) return [200, found];
    return this.kind === 'redpanda' ? FORBIDDEN : NOT_FOUND;
  }
}
