// In place of the cluster's DNS and kube-proxy: a Service is a loopback address that leads to one of its ready pods.
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { loopbackAddress } from './pod.js';

export class Services {
  /** How many connections to turn away, as a NetworkPolicy does that has not caught up with a new pod. */
  toRefuse = 0;
  private readonly proxies = new Map();

  constructor(private readonly node) {}

  /** The text of a pod's /etc/hosts. */
  async hosts() {
    const { items } = await this.node.call('GET', 'services');
    const lines = items.map(async ({ metadata: { name }, spec }) => {
      if (!this.proxies.has(name)) this.proxies.set(name, this.listen(spec));
      return `${(await this.proxies.get(name)).address().address} ${name}\n`;
    });
    return (await Promise.all(lines)).join('');
  }

  async close() {
    for (const proxy of this.proxies.values()) (await proxy).close();
  }

  private async listen({ selector, ports: [{ port, targetPort }] }) {
    const isSelected = (pod) => Object.entries(selector).every(([key, value]) => pod.object.metadata.labels[key] === value);
    const server = createServer((client) => {
      const pod = this.node.pods().find((candidate) => candidate.ready && isSelected(candidate));
      if (!pod || this.toRefuse-- > 0) return client.destroy();
      const upstream = connect(pod.portOf(targetPort), pod.ip).on('error', () => client.destroy());
      client.on('error', () => upstream.destroy()).pipe(upstream).pipe(client);
    });
    await once(server.listen(port, loopbackAddress()), 'listening');
    return server;
  }
}
