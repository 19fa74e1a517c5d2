import { once } from 'node:events';
import { Agent, request } from 'node:https';
import { createInterface } from 'node:readline';
import { text } from 'node:stream/consumers';

/** The administrator's client of the API server. */
export class Api {
  private readonly agent: Agent;

  constructor(private readonly access: { url: string; ca: string; token: string }) {
    this.agent = new Agent({ ca: access.ca, keepAlive: true });
  }

  /** Undefined if there is no such object. */
  async call(method: string, path: string, body?: object) {
    const response = await this.send(method, path, body);
    const answer = await text(response);
    if (response.statusCode === 404) return undefined;
    if (response.statusCode >= 300) throw new Error(`${method} ${path}: ${answer}`);
    return response.headers['content-type'] === 'application/json' ? JSON.parse(answer) : answer;
  }

  get(path: string) {
    return this.call('GET', path);
  }

  /** Each object that there is, and then each change, until `signal`. */
  async *watch(path: string, signal: AbortSignal) {
    const response = await this.send('GET', `${path}&watch=true&resourceVersion=0`);
    for await (const line of createInterface({ input: response, signal })) {
      const { type, object } = JSON.parse(line);
      if (type === 'ERROR') throw new Error(`watching ${path}: ${object.message}`);
      yield object;
    }
    response.destroy();
  }

  close() {
    this.agent.destroy();
  }

  private async send(method: string, path: string, body?: object) {
    const content = body ? JSON.stringify(body) : '';
    const headers = {
      authorization: `Bearer ${this.access.token}`,
      'content-type': method === 'PATCH' ? 'application/strategic-merge-patch+json' : 'application/json',
      'content-length': Buffer.byteLength(content),
    };
    const sent = request(this.access.url + path, { method, headers, agent: this.agent }).end(content);
    const [response] = await once(sent, 'response');
    return response;
  }
}
