import { StreamcoverError } from '../errors.js';
import { MemoryGauge } from './gauge.js';
import { MIB, ProcessProbe } from './probe.js';

/** Shares of the memory. A refresh may need nearly as much again as is stored, and V8 may give up from 0.8 on. */
const MARKS = { short: 0.45, urgent: 0.7, spent: 0.77 };
/** A store's rough size, times this, must fit below the urgent mark. */
const WORKING_FACTOR = 4;
/** A store with a smaller share of the memory would give up its guarantee for nothing. */
export const LEAST_SHARE_TO_SHED = 0.001;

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

export const processGauge = (): MemoryGauge => (shared ??= new MemoryGauge(new ProcessProbe(), MARKS.short));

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
    if (gauge.share < MARKS.short || gauge.isRoomy) return false;
    if (isFresh && gauge.share >= MARKS.spent) throw new OutOfMemoryError('more elements', gauge);
    const own = store.roughBytes / gauge.limitBytes;
    return own >= LEAST_SHARE_TO_SHED && gauge.share + WORKING_FACTOR * own >= MARKS.urgent;
  }
}

/** For a loop that holds more with each turn, and can give nothing up. */
export function checkRoomFor(what: string): void {
  const gauge = processGauge();
  if (gauge.poll() && gauge.share >= MARKS.urgent) throw new OutOfMemoryError(what, gauge);
}
