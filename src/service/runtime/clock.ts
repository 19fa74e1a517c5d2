import { setImmediate } from 'node:timers/promises';

/** All that the service knows of time, so that a simulation can move it by hand. */
export interface Clock {
  /** Milliseconds that never go back. */
  now(): number;
  /** Milliseconds since 1970. */
  wallTime(): number;
  /** Returns a function that cancels the call. */
  after(ms: number, callback: () => void): () => void;
  /** Lets waiting I/O and timers run. */
  yield(): Promise<void>;
}

/** Node takes a longer delay for 1 ms. Whoever waits that long looks at the time again on waking. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;

export const systemClock: Clock = {
  now: () => performance.now(),
  wallTime: () => Date.now(),
  after(ms, callback) {
    const timer = setTimeout(callback, Math.min(Math.ceil(ms), LONGEST_TIMER_MS));
    return () => clearTimeout(timer);
  },
  yield: () => setImmediate(),
};

/** Lets tasks sleep until another has news for them. */
export class Wakeup {
  private readonly sleepers = new Set<() => void>();

  constructor(private readonly clock: Clock) {}

  notify(): void {
    for (const wake of this.sleepers) wake();
  }

  /** Passes each `notify` on, until the signal. */
  relay(other: Wakeup, signal: AbortSignal): void {
    if (signal.aborted) return;
    const wake = (): void => other.notify();
    this.sleepers.add(wake);
    signal.addEventListener('abort', () => this.sleepers.delete(wake), { once: true });
  }

  /** Returns on `notify`, on `signal`, or after `ms`. */
  wait(signal: AbortSignal, ms = Infinity): Promise<void> {
    if (signal.aborted) return Promise.resolve();
    return new Promise((resolve) => {
      const wake = (): void => {
        cancel?.();
        this.sleepers.delete(wake);
        signal.removeEventListener('abort', wake);
        resolve();
      };
      const cancel = ms === Infinity ? undefined : this.clock.after(ms, wake);
      this.sleepers.add(wake);
      signal.addEventListener('abort', wake);
    });
  }

  /** Throws the signal's reason if it fires first. */
  async until(signal: AbortSignal, holds: () => boolean): Promise<void> {
    while (!holds()) {
      signal.throwIfAborted();
      await this.wait(signal);
    }
  }
}

/** Returns early on `signal`. */
export function sleep(clock: Clock, ms: number, signal: AbortSignal): Promise<void> {
  return new Wakeup(clock).wait(signal, ms);
}

const SLICE_MS = 16;

/** Cuts a long computation into slices, so that heartbeats and probes go on between them. */
export class Pacer {
  private sliceEnd = 0;

  constructor(
    private readonly clock: Clock,
    private readonly sliceMs = SLICE_MS,
  ) {}

  get due(): boolean {
    return this.clock.now() >= this.sliceEnd;
  }

  async pause(): Promise<void> {
    await this.clock.yield();
    this.sliceEnd = this.clock.now() + this.sliceMs;
  }

  /** Runs the steps to their end, or throws the signal's reason. */
  async run<Result>(steps: Generator<void, Result>, signal: AbortSignal, afterEach?: () => void): Promise<Result> {
    for (;;) {
      const step = steps.next();
      if (step.done) return step.value;
      afterEach?.();
      if (!this.due) continue;
      await this.pause();
      signal.throwIfAborted();
    }
  }
}
