import { type MessagePort, Worker } from 'node:worker_threads';
import type { Board } from './crew.js';

/** A thread that cannot start takes no task, so nothing depends on it. */
export function startThread(script: URL, workerData: { board: Board }, transferList: MessagePort[] = []): void {
  try {
    new Worker(script, { workerData, transferList, execArgv: [] }).on('error', () => undefined).unref();
  } catch {
    // Node's permissions may forbid threads.
  }
}
