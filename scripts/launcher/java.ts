import { spawn, spawnSync, type ChildProcess } from 'node:child_process';
import { closeSync, openSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { guard } from './guard.js';

const OLDEST_JAVA = 17;
const START_DEADLINE_MS = 240_000;

/** The quick compiler and the plain collector take far less CPU for a server that lives a few minutes. */
export const QUICK_START = ['-XX:TieredStopAtLevel=1', '-XX:+UseSerialGC', '-XX:-UsePerfData'];

/** Nothing here can run a broker. The message says what to install. */
export class NoRuntimeError extends Error {
  override readonly name = 'NoRuntimeError';

  constructor(reason: string) {
    super(
      `Kafka cannot be started: ${reason}. Install Docker, or Java ${OLDEST_JAVA} or later with Maven, ` +
        'or set STREAMCOVER_TEST_BROKERS to the address of a running broker.',
    );
  }
}

export const javaCommand = (): string => (process.env.JAVA_HOME ? join(process.env.JAVA_HOME, 'bin', 'java') : 'java');

export function requireJava(): void {
  const { status, stderr } = spawnSync(javaCommand(), ['-version'], { encoding: 'utf8' });
  if (status !== 0) throw new NoRuntimeError('Java was not found');
  const version = Number(/version "(?:1\.)?(\d+)/.exec(stderr)?.[1]);
  if (version < OLDEST_JAVA) throw new NoRuntimeError(`Java ${version} is too old`);
}

/** A JVM that writes to a file, since a pipe would stall it whenever this process is busy. */
export class JavaProcess {
  private readonly child: ChildProcess;
  private readonly exited: Promise<void>;
  private running = true;

  constructor(
    private readonly name: string,
    args: readonly string[],
    private readonly folder: string,
  ) {
    const output = openSync(this.outputPath, 'w');
    this.child = guard(spawn(javaCommand(), args, { cwd: folder, stdio: ['ignore', output, output] }));
    closeSync(output);
    this.exited = new Promise((resolve) => {
      const end = (): void => {
        this.running = false;
        resolve();
      };
      this.child.once('exit', end).once('error', end);
    });
  }

  get pid(): number | undefined {
    return this.running ? this.child.pid : undefined;
  }

  output(): string {
    return readFileSync(this.outputPath, 'utf8');
  }

  async printed(text: string): Promise<void> {
    const deadline = Date.now() + START_DEADLINE_MS;
    while (!this.output().includes(text)) {
      if (!this.running) throw this.failure('ended before it was ready');
      if (Date.now() > deadline) throw this.failure(`was not ready after ${START_DEADLINE_MS / 1000} s`);
      await sleep(100);
    }
  }

  async succeeded(): Promise<void> {
    await this.exited;
    if (this.child.exitCode !== 0) throw this.failure('failed');
  }

  async end(signal: 'SIGTERM' | 'SIGKILL'): Promise<void> {
    if (this.running) this.child.kill(signal);
    await this.exited;
  }

  private get outputPath(): string {
    return join(this.folder, `${this.name}.log`);
  }

  private failure(what: string): Error {
    return new Error(`${this.name} ${what}. Its last output:\n${this.output().slice(-4000)}`);
  }
}
