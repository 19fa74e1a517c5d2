import { setImmediate } from 'node:timers/promises';
import type { Random } from '../../../src/core/search/random.js';
import type { Clock } from '../../../src/service/runtime/clock.js';

export const EPOCH = Date.UTC(2026, 0, 1);

interface Event {
  at: number;
  process: Process | undefined;
  run(): void;
}

/** Time that moves only by hand, one event at a time. The same seed gives the same run. */
export class Scheduler {
  now = 0;
  private readonly events = new Set<Event>();

  constructor(readonly random: Random) {}

  /** An event of no process happens at the broker, whatever has become of its sender. */
  after(ms: number, run: () => void, process?: Process): () => void {
    const event = { at: this.now + ms, process, run };
    this.events.add(event);
    return () => this.events.delete(event);
  }

  /** Runs the next event, and all the promise callbacks that follow from it. */
  async step(): Promise<void> {
    let [next, nextAt] = [undefined as Event | undefined, Infinity];
    for (const event of this.events) {
      const at = Math.max(event.at, event.process?.frozenUntil ?? 0);
      if (event.process?.isKilled) this.events.delete(event);
      else if (at < nextAt) [next, nextAt] = [event, at];
    }
    if (next) this.events.delete(next);
    this.now = next ? Math.max(this.now, nextAt) : this.now + 1000;
    next?.run();
    await setImmediate();
  }
}

/** One member's clock. A killed process never runs again, and a frozen one runs late. */
export class Process implements Clock {
  isKilled = false;
  frozenUntil = 0;
  /** Work takes time, so that long computations really yield. */
  private worked = 0;

  constructor(readonly scheduler: Scheduler) {}

  now() {
    this.worked += this.scheduler.random();
    return this.scheduler.now + this.worked;
  }

  wallTime() {
    return EPOCH + Math.floor(this.scheduler.now);
  }

  after(ms: number, callback: () => void) {
    return this.scheduler.after(ms, callback, this);
  }

  sleep(ms: number) {
    return new Promise<void>((resolve) => this.after(ms, resolve));
  }

  yield() {
    return this.sleep(this.scheduler.random() * 8);
  }
}
