import { once } from 'node:events';
import { createServer, request, type Server } from 'node:http';
import { freePort } from '../../scripts/launcher/index.js';

/** `up` forwards. The others are the ways in which a registry can be away. */
export type ProxyState = 'up' | 'refusing' | 'silent' | 'failing';

/** Stands on loopback before the real registry, to ask for basic auth or to take it away for a while. */
export class RegistryProxy {
  /** Requests that came during an outage. */
  turnedAway = 0;
  private state: ProxyState = 'refusing';
  private readonly server: Server;

  private constructor(
    private readonly target: URL,
    private readonly port: number,
    credentials: string | undefined,
  ) {
    const expected = credentials && `Basic ${Buffer.from(credentials).toString('base64')}`;
    this.server = createServer((incoming, reply) => {
      if (this.state !== 'up') {
        this.turnedAway++;
        if (this.state === 'failing') reply.writeHead(503).end('no backend');
        return;
      }
      const { authorization, ...headers } = incoming.headers;
      if (expected && authorization !== expected) {
        reply.writeHead(401, { 'content-type': 'application/json' }).end('{"error_code":401,"message":"Unauthorized"}');
        return;
      }
      const { hostname, port } = target;
      const forwarded = request({ hostname, port, path: incoming.url, method: incoming.method, headers }, (answer) =>
        answer.pipe(reply.writeHead(answer.statusCode!, answer.headers)),
      );
      incoming.pipe(forwarded.on('error', () => reply.destroy()));
    });
  }

  /** `credentials` is `user:password`. */
  static async start(registryUrl: string, credentials?: string): Promise<RegistryProxy> {
    const proxy = new RegistryProxy(new URL(registryUrl), await freePort(), credentials);
    await proxy.become('up');
    return proxy;
  }

  get url(): string {
    return `http://127.0.0.1:${this.port}${this.target.pathname}`;
  }

  async become(state: ProxyState): Promise<void> {
    const wasListening = this.state !== 'refusing';
    this.state = state;
    if (state === 'refusing' && wasListening) this.server.close();
    this.server.closeAllConnections();
    if (state !== 'refusing' && !wasListening) await once(this.server.listen(this.port, '127.0.0.1'), 'listening');
  }

  close(): Promise<void> {
    return this.become('refusing');
  }
}
