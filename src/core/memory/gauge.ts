import { type MemoryProbe, ProcessProbe } from './probe.js';

/** Shares of the memory. What lies above `short` is for refreshes, messages and the garbage collector. */
export const MARKS = { roomy: 0.4, relieved: 0.55, short: 0.6, urgent: 0.75, spent: 0.85 } as const;
/** After a measurement, the next waits until this much more is in use. */
const STRIDE = 0.08;

/** Measures only when the memory may be short, so a process with room never pays for a collection. */
export class MemoryGauge {
  /** At the last measurement. */
  share = 0;
  measurements = 0;
  private nextAt: number = MARKS.short;

  constructor(private readonly probe: MemoryProbe = new ProcessProbe()) {}

  get limitBytes(): number {
    return this.probe.limitBytes;
  }

  get isRoomy(): boolean {
    return this.probe.estimate() < MARKS.roomy;
  }

  /** Cheap enough for each stored element. True if it has measured, and found the memory short. */
  poll(): boolean {
    const estimate = this.probe.estimate();
    if (estimate >= this.nextAt) return this.measure() >= MARKS.short;
    this.nextAt = Math.min(this.nextAt, nextAfter(estimate));
    return false;
  }

  measure(): number {
    this.measurements++;
    this.share = this.probe.measure();
    this.nextAt = nextAfter(this.share);
    return this.share;
  }
}

const nextAfter = (share: number): number =>
  Math.max(MARKS.short, share + Math.min(STRIDE, Math.max(0.01, (1 - share) / 4)));

let shared: MemoryGauge | undefined;

export const processGauge = (): MemoryGauge => (shared ??= new MemoryGauge());
