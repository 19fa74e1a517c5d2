import { spawn, type ChildProcess } from 'node:child_process';
import { mkdtempSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import type { Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

let reaperInput: Socket | undefined;

function startReaper(): Socket {
  const script = fileURLToPath(new URL('reaper.mjs', import.meta.url));
  // Detached, so that Ctrl-C does not reach it.
  const reaper = spawn(process.execPath, [script], {
    detached: true,
    windowsHide: true,
    stdio: ['pipe', 'ignore', 'ignore'],
    env: { ...process.env, NODE_OPTIONS: '' },
  });
  reaper.unref();
  return (reaper.stdin as Socket).unref();
}

function tellReaper(message: { watch: boolean; pid?: number; folder?: string }): void {
  reaperInput ??= startReaper();
  reaperInput.write(`${JSON.stringify(message)}\n`);
}

/** Makes sure that `child` ends when this process does, however that happens. */
export function guard<Child extends ChildProcess>(child: Child): Child {
  const { pid } = child;
  if (pid === undefined) return child;
  tellReaper({ watch: true, pid });
  child.once('exit', () => tellReaper({ watch: false, pid }));
  return child;
}

export interface TemporaryFolder {
  readonly path: string;
  remove(): Promise<void>;
}

/** A new folder that goes when this process does, at the latest. */
export function temporaryFolder(purpose: string): TemporaryFolder {
  const path = mkdtempSync(join(tmpdir(), `streamcover-${purpose}-`));
  tellReaper({ watch: true, folder: path });
  return {
    path,
    async remove() {
      await rm(path, { recursive: true, force: true, maxRetries: 10 });
      tellReaper({ watch: false, folder: path });
    },
  };
}
