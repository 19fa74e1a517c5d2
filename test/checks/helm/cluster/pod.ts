// A pod's life on its node: wait for its inputs, run, probe, restart, stop, and report each step to the API server.
import { randomInt } from 'node:crypto';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { startContainer } from './container.js';
import { environmentOf, MissingInput, writeVolumes } from './inputs.js';

/** Sooner than a probe's period, to keep the tests short. Failures still count for their whole time. */
const POLL_MS = 250;
const FIRST_BACKOFF_MS = 5000;

export const loopbackAddress = () => `127.${randomInt(1, 255)}.${randomInt(256)}.${randomInt(1, 255)}`;

export class Pod {
  readonly ip = loopbackAddress();
  readonly name: string;
  readonly container;
  /** The latest start of its container. */
  process;
  ready = false;
  wasEverReady = false;
  restarts = 0;
  /** Why it has not started. */
  waitingFor?: string;
  readonly ended: Promise<void>;
  private readonly stopping = new AbortController();
  private inputs;

  constructor(
    readonly object,
    private readonly node,
  ) {
    this.name = object.metadata.name;
    [this.container] = object.spec.containers;
    this.ended = this.live();
  }

  get isStopping() {
    return this.stopping.signal.aborted;
  }

  portOf(port: string | number) {
    return this.container.ports.find(({ name }) => name === port)?.containerPort ?? port;
  }

  /** What `kubectl exec` would do. */
  exec(command: string[]) {
    return startContainer(this.inputs, command).ended;
  }

  async stop(graceSeconds: number) {
    this.stopping.abort();
    const killer = setTimeout(() => this.process?.signal('SIGKILL'), graceSeconds * 1000);
    await this.process?.signal('SIGTERM');
    await this.ended;
    clearTimeout(killer);
  }

  private async live() {
    while (!this.isStopping && !(await this.prepare())) await this.pause(1000);
    for (; !this.isStopping; this.restarts++) {
      this.process = startContainer(this.inputs);
      await this.report('Running', { running: { startedAt: this.process.startedAt } });
      await this.probe();
      const { exitCode } = await this.process.ended;
      this.ready = false;
      if (this.object.spec.restartPolicy === 'Never' || this.isStopping) {
        return this.report(exitCode === 0 ? 'Succeeded' : 'Failed', { terminated: { exitCode } });
      }
      await this.report('Running', { waiting: { reason: 'CrashLoopBackOff' } });
      await this.pause(FIRST_BACKOFF_MS * 2 ** this.restarts);
    }
  }

  private async prepare() {
    const { spec, metadata } = this.object;
    const root = join(this.node.folder.path, metadata.uid);
    const find = (kind, name) => this.node.call('GET', `${kind.toLowerCase()}s/${name}`);
    const token = async () =>
      (await this.node.call('POST', `serviceaccounts/${spec.serviceAccountName}/token`, { spec: {} })).status.token;
    try {
      await writeVolumes(spec, this.container, root, find, token);
      // With no network of its own, a pod listens on its own loopback address instead of on all.
      const env = { ...this.node.variables, ...(await environmentOf(this.container, find)), STREAMCOVER_HTTP_HOST: this.ip };
      mkdirSync(join(root, 'etc'), { recursive: true });
      writeFileSync(join(root, 'etc/hosts'), await this.node.services.hosts());
      writeFileSync(join(root, 'etc/nsswitch.conf'), 'hosts: files\n');
      this.inputs = { spec, container: this.container, root, env };
      this.waitingFor = undefined;
      return true;
    } catch (error) {
      if (!(error instanceof MissingInput)) throw error;
      this.waitingFor = error.message;
      await this.report('Pending', { waiting: { reason: 'CreateContainerConfigError', message: error.message } });
      return false;
    }
  }

  /** Returns when the container has ended, or at once if it has no probes. */
  private async probe() {
    const { startupProbe, livenessProbe, readinessProbe } = this.container;
    const { process } = this;
    const passedAt = new Map();
    const isLost = (probe) =>
      Date.now() - (passedAt.get(probe) ?? process.startedAt) > probe.periodSeconds * probe.failureThreshold * 1000;
    const passes = async (probe) => {
      const url = `http://${this.ip}:${this.portOf(probe.httpGet.port)}${probe.httpGet.path}`;
      const options = { signal: AbortSignal.timeout(probe.timeoutSeconds * 1000) };
      const response = await fetch(url, options).catch(() => undefined);
      await response?.body.cancel();
      if (response?.ok) passedAt.set(probe, Date.now());
      return response?.ok === true;
    };
    while (readinessProbe && process.exitCode === undefined) {
      const health = passedAt.has(startupProbe) ? livenessProbe : startupProbe;
      if (!(await passes(health)) && isLost(health)) await process.signal('SIGKILL');
      if (health === startupProbe) passedAt.set(livenessProbe, Date.now());
      const ready = passedAt.has(startupProbe) && ((await passes(readinessProbe)) || (this.ready && !isLost(readinessProbe)));
      if (ready !== this.ready) {
        this.ready = ready;
        this.wasEverReady ||= ready;
        await this.report('Running', { running: { startedAt: process.startedAt } });
      }
      await Promise.race([sleep(this.ready ? 4 * POLL_MS : POLL_MS), process.ended]);
    }
  }

  private pause(ms: number) {
    return sleep(ms, undefined, { signal: this.stopping.signal }).catch(() => {});
  }

  private async report(phase: string, state: object) {
    const { name, image } = this.container;
    const condition = { type: 'Ready', status: this.ready ? 'True' : 'False', lastTransitionTime: new Date() };
    const lastState = this.process?.exitCode === undefined ? {} : { terminated: { exitCode: this.process.exitCode } };
    const status = { name, image, imageID: image, ready: this.ready, restartCount: this.restarts, state, lastState };
    await this.node.call('PATCH', `pods/${this.name}/status`, {
      status: { phase, podIP: this.ip, conditions: [condition], containerStatuses: [status] },
    });
  }
}
