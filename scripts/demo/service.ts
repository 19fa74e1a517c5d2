import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { guard } from '../launcher/index.js';

const MAIN = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));
const DEADLINE_MS = 300_000;

/** `streamcover run`, as built, in a process of its own. */
export class Service {
  readonly exited: Promise<unknown>;
  private readonly child: ChildProcess;
  private log = '';

  constructor(
    configPath: string,
    private readonly url: string,
  ) {
    // The user's own STREAMCOVER_* variables would override the demo's file, and could name a real cluster.
    const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('STREAMCOVER_')));
    const child = spawn(process.execPath, [MAIN, 'run', '--config', configPath], { env, stdio: 'pipe' });
    child.stderr.setEncoding('utf8').on('data', (text) => (this.log = (this.log + text).slice(-4000)));
    this.child = guard(child);
    this.exited = once(child, 'close');
  }

  /** Undefined unless it answers 200. */
  async get(path: string): Promise<string | undefined> {
    try {
      const response = await fetch(new URL(path, this.url), { signal: AbortSignal.timeout(30_000) });
      const body = await response.text();
      return response.ok ? body : undefined;
    } catch {
      return undefined;
    }
  }

  async until(what: string, holds: () => Promise<unknown>): Promise<void> {
    const deadline = Date.now() + DEADLINE_MS;
    while (!(await holds())) {
      const hasEnded = this.child.exitCode !== null || this.child.signalCode !== null;
      if (hasEnded || Date.now() > deadline) throw this.failure(`${hasEnded ? 'ended' : 'timed out'} before ${what}`);
      await sleep(100);
    }
  }

  failure(what: string): Error {
    return new Error(`The service ${what}. Its last output:\n${this.log}`);
  }

  async end(signal: 'SIGTERM' | 'SIGKILL'): Promise<void> {
    this.child.kill(signal);
    await this.exited;
  }
}
