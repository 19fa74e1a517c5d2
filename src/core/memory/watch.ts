import { StreamcoverError } from '../errors.js';
import { MemoryGauge } from './gauge.js';
import { MARKS, mustShed } from './policy.js';
import { MIB, ProcessProbe } from './probe.js';

/** Nothing is left to give up, and going on would abort the process. */
export class OutOfMemoryError extends StreamcoverError {
  override readonly name: string = 'OutOfMemoryError';

  constructor(what: string, { limitBytes }: MemoryGauge) {
    super(
      `${what} would not fit in the ${Math.round(limitBytes / MIB)} MiB that the process may use. ` +
        'Raise --max-old-space-size in NODE_OPTIONS, or the memory limit of its container',
    );
  }
}

/** Tells one engine how the memory stands. */
export interface MemoryWatch {
  /** True if a store that has shed may grow again. */
  readonly isRoomy: boolean;
  /** Asked before each element is stored. It may throw an OutOfMemoryError. */
  mustShed(store: { readonly roughBytes: number }): boolean;
}

let shared: MemoryGauge | undefined;

export const processGauge = (): MemoryGauge => (shared ??= new MemoryGauge(new ProcessProbe(), MARKS.watched));

/** For an engine that knows nothing of the rest of its process. Each engine hears of each measurement once. */
export class ProcessWatch implements MemoryWatch {
  private seen: number;

  constructor(private readonly gauge = processGauge()) {
    this.seen = gauge.measurements;
  }

  get isRoomy(): boolean {
    return this.gauge.isRoomy;
  }

  mustShed(store: { readonly roughBytes: number }): boolean {
    const { gauge } = this;
    const isFresh = gauge.poll();
    if (gauge.measurements === this.seen) return false;
    this.seen = gauge.measurements;
    if (gauge.share < MARKS.watched || gauge.isRoomy) return false;
    // What the host holds is its own affair.
    if (isFresh && gauge.share >= MARKS.crowded && gauge.hasGrownWithPolls)
      throw new OutOfMemoryError('more elements', gauge);
    return mustShed(gauge, store.roughBytes, { reserves: true });
  }
}

/** For a loop that holds more with each turn, and can give nothing up. */
export function checkRoomFor(what: string): void {
  const gauge = processGauge();
  if (gauge.poll() && gauge.share >= MARKS.urgent) throw new OutOfMemoryError(what, gauge);
}
