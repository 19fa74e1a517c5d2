// One test's share of the cluster: a namespace under the restricted Pod Security Standard, a node, and topics.
import { symlinkSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { inject } from 'vitest';
import { temporaryFolder } from '../../../../scripts/launcher/guard.js';
import { it as base } from '../../../support/service.js';
import { waitFor } from '../../../support/wait.js';
import { findTool, ROOT, run } from '../../tools.js';
import { Api } from './api.js';
import { Kubelet } from './kubelet.js';

export const NAME = 'depots-streamcover';

const isSection = (value) => value?.constructor === Object;

function merged(values, changes) {
  const merge = ([key, value]) => [key, isSection(value) && isSection(values[key]) ? merged(values[key], value) : value];
  return { ...values, ...Object.fromEntries(Object.entries(changes).map(merge)) };
}

class Site {
  /** Where the operator's commands run, beside the chart and a values.yaml. */
  readonly folder = temporaryFolder('site');
  readonly api = new Api(inject('cluster'));
  readonly node: Kubelet;
  values;
  private readonly otherTopics = [];

  constructor(readonly app) {
    this.node = new Kubelet(app.id, this.api, inject('cluster'));
    const kafka = { brokers: app.brokers, heartbeatIntervalMs: 300 };
    const problem = { objective: 'coverage', target: 2 };
    const config = { applicationId: app.id, kafka, input: { topic: app.topics.input }, problem };
    this.values = { config, replicaCount: 1, minReadySeconds: 0 };
  }

  async open(helm: string) {
    const { id: name } = this.app;
    const labels = Object.fromEntries(['enforce', 'warn'].map((mode) => [`pod-security.kubernetes.io/${mode}`, 'restricted']));
    const annotations = { 'scheduler.alpha.kubernetes.io/node-selector': `kubernetes.io/hostname=${name}` };
    await this.api.call('POST', '/api/v1/namespaces', { metadata: { name, labels, annotations } });
    await this.node.start();
    await this.until('the default account', () => this.node.call('GET', 'serviceaccounts/default'));
    mkdirSync(join(this.folder.path, 'bin'));
    symlinkSync(findTool(helm), join(this.folder.path, 'bin/helm'));
    symlinkSync(findTool('kubectl'), join(this.folder.path, 'bin/kubectl'));
    symlinkSync(join(ROOT, 'helm'), join(this.folder.path, 'helm'));
  }

  /** Runs commands as an operator types them, and returns what they print. The first that fails throws. */
  sh(commands: string, input?: string) {
    const { kubeconfig, folder } = inject('cluster');
    const env = { PATH: `${this.folder.path}/bin:/usr/bin:/bin`, HOME: folder, KUBECONFIG: kubeconfig, HELM_NAMESPACE: this.app.id };
    return run(['sh', '-ec', commands], { cwd: this.folder.path, env, input });
  }

  kubectl(words: string, input?: string) {
    return this.sh(`kubectl --namespace ${this.app.id} ${words}`, input);
  }

  file(name: string, content: string | Buffer) {
    writeFileSync(join(this.folder.path, name), content);
  }

  editValues(changes) {
    this.values = merged(this.values, changes);
    this.file('values.yaml', JSON.stringify(this.values));
  }

  /** Installs or upgrades the release "depots", with `changes` to the values so far. It does not wait. */
  apply(changes = {}, flags = '', chart = 'helm/streamcover') {
    this.editValues(changes);
    return this.sh(`helm upgrade --install depots ${chart} --values values.yaml ${flags}`);
  }

  async deploy(...how) {
    const notes = await this.apply(...how);
    await this.rolledOut();
    return notes;
  }

  /** The commands that the release's notes give under the line that starts with `heading`. */
  async steps(heading: string) {
    const paragraph = (await this.sh('helm get notes depots')).split('\n\n').find((text) => text.startsWith(heading));
    return paragraph.split('\n').slice(1).join('\n');
  }

  deployment() {
    return this.api.get(`/apis/apps/v1/namespaces/${this.app.id}/deployments/${NAME}`);
  }

  members() {
    return this.node.pods().filter(({ object }) => object.metadata.labels['app.kubernetes.io/component'] === 'member');
  }

  until(what: string, probe) {
    return waitFor(what, probe, { timeoutMs: 180_000, intervalMs: 250, explain: () => this.logs() });
  }

  rolledOut() {
    return this.until('the rollout to end', async () => {
      const { metadata, spec, status } = await this.deployment();
      const counts = [status.replicas, status.updatedReplicas, status.availableReplicas, this.members().length];
      return status.observedGeneration === metadata.generation && counts.every((count = 0) => count === spec.replicas);
    });
  }

  logs() {
    const tail = (pod) => `--- ${pod.name}\n${pod.waitingFor ?? pod.process?.log.slice(-2000)}`;
    return this.node.pods().map(tail).join('\n');
  }

  /** Topics that the members make beside the application's own. */
  alsoDelete(...topics: string[]) {
    this.otherTopics.push(...topics);
  }

  async close() {
    await this.node.close();
    await Promise.allSettled(this.otherTopics.map((topic) => this.app.log.deleteTopic(topic)));
    this.api.close();
    await this.folder.remove();
  }
}

/** Vitest's `it`, whose tests get `createSite`, with Helm 4 unless they ask for "helm3". */
export const it = base.extend({
  createSite: async ({ createApp, task }, use) => {
    const sites = [];
    await use(async ({ helm = 'helm', ...placement } = {}) => {
      const site = new Site(await createApp({}, placement));
      sites.push(site);
      await site.open(helm);
      return site;
    });
    for (const site of sites) {
      if (task.result?.state === 'fail') console.error(site.logs());
      await site.close();
    }
  },
});
