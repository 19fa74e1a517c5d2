import type { MemoryProbe } from './probe.js';

/** After a measurement, the next waits until this much more is in use. */
const STRIDE = 0.07;
const LEAST_STRIDE = 0.01;
/** Between two polls, less than this is added. */
const MOST_BYTES_A_POLL = 64 * 2 ** 20;
/** The memory is roomy below this part of the share at which it is short. */
const ROOMY = 2 / 3;

/** Measures only when the memory may be short, so a process with room never pays for a collection. */
export class MemoryGauge {
  /** Of the memory, at the last measurement. */
  share = 0;
  measurements = 0;
  private formerShare = 0;
  private nextAt: number;
  private pollsToSkip = 0;

  constructor(
    private readonly probe: MemoryProbe,
    private readonly shortAt: number,
  ) {
    this.nextAt = shortAt;
  }

  get limitBytes(): number {
    return this.probe.limitBytes;
  }

  get isRoomy(): boolean {
    return this.isBelow(ROOMY * this.shortAt);
  }

  /** True if the memory has grown little by little, as it does with the work that polls, and not in one leap between. */
  get hasGrownWithPolls(): boolean {
    const growth = this.share - this.formerShare;
    return growth >= LEAST_STRIDE && growth <= 2 * STRIDE;
  }

  /** Counts the garbage too, so it errs towards false. */
  isBelow(share: number): boolean {
    return this.probe.estimate() < share;
  }

  /** Cheap enough for each stored element. True if it has measured, and found the memory short. */
  poll(): boolean {
    if (this.pollsToSkip-- > 0) return false;
    const estimate = this.probe.estimate();
    if (estimate >= this.nextAt) return this.measure() >= this.shortAt;
    this.pollsToSkip = Math.floor(((this.shortAt - estimate) * this.limitBytes) / MOST_BYTES_A_POLL);
    this.nextAt = Math.min(this.nextAt, this.nextAfter(estimate));
    return false;
  }

  measure(): number {
    this.measurements++;
    this.formerShare = this.share;
    this.share = this.probe.measure();
    this.nextAt = this.nextAfter(this.share);
    return this.share;
  }

  collectSooner(): void {
    this.probe.collectSooner?.();
  }

  expectTurnover(): void {
    this.probe.expectTurnover?.();
  }

  private nextAfter(share: number): number {
    return Math.max(this.shortAt, share + Math.min(STRIDE, Math.max(LEAST_STRIDE, (1 - share) / 4)));
  }
}
