// Runs the built command, since some faults show only there.
import { spawn, type ChildProcessWithoutNullStreams } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { guard } from '../../scripts/launcher/guard.js';
import { waitFor, type WaitOptions } from './wait.js';

const MAIN = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));
/** A member that has stalled would close a kept connection as idle, with our request in it. */
const ONE_USE = { headers: { connection: 'close' } };

export interface CommandOptions {
  env?: NodeJS.ProcessEnv;
  /** Flags for Node itself, such as a heap limit. */
  nodeArguments?: string[];
  /** The command to run. Default: this checkout's build. */
  main?: string;
}

/** False for a release from before `service.keepSolvedMs`. */
export const deletesCandidates = ({ main = MAIN }: CommandOptions): boolean =>
  existsSync(join(main, '../../service/topics/solved-candidates.js'));

export interface CommandResult {
  /** Null if a signal ended it. */
  code: number | null;
  stdout: string;
  stderr: string;
}

/** `streamcover ARGS`, which ends with this process at the latest. */
export class Command {
  readonly child: ChildProcessWithoutNullStreams;
  readonly exited: Promise<CommandResult>;
  stdout = '';
  stderr = '';
  running = true;

  constructor(args: string[], { env, nodeArguments = [], main = MAIN }: CommandOptions = {}) {
    // NODE_ENV=test would change the defaults of kafkajs.
    const environment = { ...process.env, NODE_ENV: 'production', ...env };
    this.child = guard(spawn(process.execPath, [...nodeArguments, main, ...args], { env: environment }));
    this.child.stdout.setEncoding('utf8').on('data', (text) => (this.stdout += text));
    this.child.stderr.setEncoding('utf8').on('data', (text) => (this.stderr += text));
    this.child.stdin.on('error', () => {}); // It may end without reading.
    this.exited = new Promise((resolve) =>
      this.child.once('close', (code) => {
        this.running = false;
        resolve({ code, stdout: this.stdout, stderr: this.stderr });
      }),
    );
  }

  /** SIGTERM. */
  stop(): Promise<CommandResult> {
    this.child.kill('SIGTERM');
    return this.exited;
  }

  /** kill -9. */
  kill(): Promise<CommandResult> {
    this.child.kill('SIGKILL');
    return this.exited;
  }

  freeze(): void {
    this.child.kill('SIGSTOP');
  }

  thaw(): void {
    this.child.kill('SIGCONT');
  }

  /** Like `waitFor`, but it fails at once if the command ends, and shows its last output. */
  until<T>(what: string, probe: () => T | Promise<T>, options?: WaitOptions) {
    const explain = () => this.stderr.slice(-4000);
    const check = async () => {
      const wasRunning = this.running;
      const result = await probe();
      if (!result && !wasRunning) throw new Error(`it ended with ${this.child.exitCode} before ${what}\n${explain()}`);
      return result;
    };
    return waitFor(what, check, { explain, ...options });
  }
}

/** `streamcover run`, with its HTTP server on `port`. */
export class Member extends Command {
  readonly url: string;

  constructor(configPath: string, port: number, options: CommandOptions = {}) {
    super(['run', '--config', configPath], { ...options, env: { STREAMCOVER_HTTP_PORT: `${port}`, ...options.env } });
    this.url = `http://127.0.0.1:${port}`;
  }

  /** The status of a GET, or 0 if nothing answers. */
  async status(path: string): Promise<number> {
    try {
      const response = await fetch(this.url + path, { signal: AbortSignal.timeout(30_000) });
      await response.arrayBuffer();
      return response.status;
    } catch {
      return 0;
    }
  }

  async ready(): Promise<this> {
    await this.until('the member is ready', async () => (await this.status('/readyz')) === 200);
    return this;
  }

  async json(path: string) {
    const response = await fetch(this.url + path, ONE_USE);
    if (!response.ok) throw new Error(`GET ${path} gave ${response.status}`);
    return JSON.parse(await response.text());
  }

  /** The samples of a metric that have these labels. */
  async samples(name: string, labels: Record<string, string> = {}): Promise<number[]> {
    const lines = (await (await fetch(`${this.url}/metrics`, ONE_USE)).text()).split('\n');
    return lines
      .filter((line) => line.startsWith(`${name}{`) || line.startsWith(`${name} `))
      .filter((line) => Object.entries(labels).every(([key, value]) => line.includes(`${key}="${value}"`)))
      .map((line) => Number(line.slice(line.lastIndexOf(' '))));
  }

  /** The sum of those samples. */
  async metric(name: string, labels?: Record<string, string>): Promise<number> {
    return (await this.samples(name, labels)).reduce((sum, value) => sum + value, 0);
  }

  /** Its whole log lines so far, parsed. */
  logs() {
    const lines = this.stderr.split('\n').slice(0, -1);
    return lines.filter((line) => line.startsWith('{')).map((line) => JSON.parse(line));
  }
}
