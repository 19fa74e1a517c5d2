// Plays the kubelet of one Node, for the pods of the namespace of the same name.
import { once } from 'node:events';
import { createServer } from 'node:https';
import { temporaryFolder } from '../../../../scripts/launcher/guard.js';
import { LOOPBACK } from '../../../../scripts/launcher/ports.js';
import type { Api } from './api.js';
import { Pod } from './pod.js';
import { Services } from './services.js';

const CAPACITY = { cpu: '64', memory: '256Gi', pods: '110' };

export class Kubelet {
  readonly folder = temporaryFolder('node');
  readonly services = new Services(this);
  /** What every container is told. */
  readonly variables;
  private readonly known = new Map<string, Pod>();
  private readonly closing = new AbortController();
  private readonly removals = [];
  private readonly server;
  private watching;

  constructor(
    readonly name: string,
    private readonly api: Api,
    { url, ca, key },
  ) {
    this.variables = { KUBERNETES_SERVICE_HOST: LOOPBACK, KUBERNETES_SERVICE_PORT: new URL(url).port };
    this.server = createServer({ cert: ca, key }, (request, response) => this.serveLog(request, response));
  }

  /** Those that have not been deleted, oldest first. */
  pods() {
    return [...this.known.values()].filter((pod) => !pod.isStopping);
  }

  call(method: string, path: string, body?: object) {
    return this.api.call(method, `/api/v1/namespaces/${this.name}/${path}`, body);
  }

  async start() {
    await once(this.server.listen(0, LOOPBACK), 'listening');
    await this.api.call('POST', '/api/v1/nodes', {
      metadata: { name: this.name, labels: { 'kubernetes.io/hostname': this.name } },
      status: {
        ...{ capacity: CAPACITY, allocatable: CAPACITY, conditions: [{ type: 'Ready', status: 'True' }] },
        addresses: [{ type: 'InternalIP', address: LOOPBACK }],
        daemonEndpoints: { kubeletEndpoint: { Port: this.server.address().port } },
      },
    });
    this.watching = this.watch();
  }

  async close() {
    this.closing.abort();
    await this.watching;
    await Promise.all([...[...this.known.values()].map((pod) => pod.stop(0)), ...this.removals]);
    this.server.close().closeAllConnections();
    await Promise.all([this.services.close(), this.folder.remove()]);
  }

  private async watch() {
    const path = `/api/v1/namespaces/${this.name}/pods?fieldSelector=spec.nodeName=${this.name}`;
    // The API server drops a watcher that is slow to read.
    while (!this.closing.signal.aborted) await this.follow(this.api.watch(path, this.closing.signal));
  }

  private async follow(changes) {
    for await (const object of changes) {
      const { uid, deletionTimestamp } = object.metadata;
      if (!this.known.has(uid)) this.known.set(uid, new Pod(object, this));
      const pod = this.known.get(uid);
      if (deletionTimestamp && !pod.isStopping) this.removals.push(this.remove(pod, object.metadata));
    }
  }

  private async remove(pod: Pod, { deletionGracePeriodSeconds }) {
    await pod.stop(deletionGracePeriodSeconds);
    // A pod that had ended is gone already, and its name may be another's by now.
    if (deletionGracePeriodSeconds > 0) await this.call('DELETE', `pods/${pod.name}`, { gracePeriodSeconds: 0 });
  }

  private serveLog(request, response) {
    const { pathname, searchParams } = new URL(request.url, `https://${LOOPBACK}`);
    const pod = this.pods().find(({ name }) => name === pathname.split('/')[3]);
    if (!pod?.process) return response.writeHead(400).end('the container is waiting to start');
    const lines = pod.process.log.split(/(?<=\n)/);
    response.end(lines.slice(-Number(searchParams.get('tailLines'))).join(''));
  }
}
