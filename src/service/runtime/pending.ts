import type { Wakeup } from './clock.js';

/** A task that runs while its owner does other work. Its error waits until the owner awaits `promise`. */
export class Pending<Result> {
  isSettled = false;

  constructor(
    readonly promise: Promise<Result>,
    wakeup?: Wakeup,
  ) {
    const settle = (): void => {
      this.isSettled = true;
      wakeup?.notify();
    };
    promise.then(settle, settle);
  }
}

/** Waits for them all, so that none is still running when the first error is thrown. */
export async function settleAll(tasks: readonly Promise<unknown>[]): Promise<void> {
  for (const result of await Promise.allSettled(tasks)) if (result.status === 'rejected') throw result.reason;
}
