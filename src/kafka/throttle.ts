import type { Quota } from '../service/topics/log.js';

/** A broker measures a quota over about this long. */
const WINDOW_MS = 10_000;
/** A client can go for a whole window between two throttles. */
const MEMORY_MS = 30_000;
/** The rest is for a rate that falls, as when other members begin to write. */
const TIMEOUT_SHARE = 0.2;

/** What the brokers' quotas have done to this client lately, and how much they let through. */
export class Throttle implements Quota {
  private totalMs = 0;
  private until = 0;
  private writesHeldUntil = -Infinity;
  /** Sums over recent writes, in which older ones count for less and less. */
  private recent = { bytes: 0, busyMs: 0, at: 0 };

  /** `onFirstHold` is called when writes are throttled after a time in which none was. */
  constructor(
    private readonly transactionTimeoutMs: number,
    private readonly onFirstHold: (throttleMs: number) => void,
    private readonly now = () => performance.now(),
  ) {}

  get throttledSeconds(): number {
    return (this.totalMs - Math.max(0, this.until - this.now())) / 1000;
  }

  get bytesPerSecond(): number {
    const isHeld = this.now() < this.writesHeldUntil + MEMORY_MS;
    return isHeld ? (1000 * this.recent.bytes) / this.recent.busyMs : Infinity;
  }

  get transactionBytes(): number {
    return (this.bytesPerSecond * TIMEOUT_SHARE * this.transactionTimeoutMs) / 1000;
  }

  /** A broker has said that it will read nothing more from one connection for this long. */
  held(throttleMs: number): void {
    const now = this.now();
    this.totalMs += Math.max(0, now + throttleMs - Math.max(now, this.until));
    this.until = Math.max(this.until, now + throttleMs);
  }

  /** A write costs the time that it took, and the throttle that it earned. */
  wrote(bytes: number, tookMs: number, throttleMs: number): void {
    const at = this.now();
    const isFirstHold = throttleMs > 0 && this.bytesPerSecond === Infinity;
    if (isFirstHold) this.onFirstHold(throttleMs);
    // A whole window's allowance went through at once before it, and will not do so again.
    const allowanceMs = isFirstHold ? WINDOW_MS : 0;
    if (throttleMs > 0) this.writesHeldUntil = Math.max(this.writesHeldUntil, at + throttleMs);
    const fade = Math.exp((this.recent.at - at) / MEMORY_MS);
    this.recent = {
      bytes: fade * this.recent.bytes + bytes,
      busyMs: fade * this.recent.busyMs + tookMs + throttleMs + allowanceMs,
      at,
    };
  }
}
