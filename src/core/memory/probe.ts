// The one file of the core that looks at the process.
import { totalmem } from 'node:os';
import { getHeapSpaceStatistics, getHeapStatistics, setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { resourceLimits } from 'node:worker_threads';

export const MIB = 2 ** 20;
/** What a container holds besides the heap and the buffers: Node itself, compiled code and the young generation. */
const NODE_BYTES = 96 * MIB;
const HEAP_FLAG = /--max[-_]old[-_]space[-_]size[= ](\d+)/g;

export const processClock = (): number => performance.now();

/** How full the memory is, where 1 is the end of the process. */
export interface MemoryProbe {
  /** What 1 stands for. */
  readonly limitBytes: number;
  /** Quick, and with the garbage in it. */
  estimate(): number;
  /** Collects the garbage first, which takes as long as there is live data. */
  measure(): number;
  /** From now on, spends time to keep garbage from piling up. */
  collectSooner?(): void;
  /** From now on, objects are taken to die young, however long those of their kind have lasted. */
  expectTurnover?(): void;
}

/** The old generation's limit. V8 tells only that of both generations, and the young one's share varies by release. */
function heapLimitBytes(): number {
  const { heap_size_limit: both } = getHeapStatistics();
  const given = [...[process.env.NODE_OPTIONS, ...process.execArgv].join(' ').matchAll(HEAP_FLAG)].at(-1);
  return Math.min(Number(given?.[1] ?? resourceLimits?.maxOldGenerationSizeMb) * MIB || 0.9 * both, both);
}

function garbageCollector(): () => void {
  const exposed = (globalThis as { gc?: () => void }).gc;
  if (exposed) return exposed;
  setFlagsFromString('--expose-gc');
  const collect = runInNewContext('gc') as () => void;
  setFlagsFromString('--no-expose-gc');
  return collect;
}

/** V8 aborts on its heap alone. A container kills on the sum, with typed arrays and WebAssembly memory in it. */
export class ProcessProbe implements MemoryProbe {
  private readonly heapBytes = heapLimitBytes();
  private readonly totalBytes: number;
  private collect: (() => void) | undefined;
  private collectsSooner = false;

  constructor() {
    const allowed = Math.min(process.constrainedMemory() || Infinity, totalmem());
    this.totalBytes = Math.max(allowed - NODE_BYTES, allowed / 2);
  }

  get limitBytes(): number {
    return Math.min(this.heapBytes, this.totalBytes);
  }

  estimate(): number {
    const { used_heap_size: used, external_memory: outside } = getHeapStatistics();
    const share = this.shareOf(used, outside);
    if (share < 0.25) return share;
    // The young generation has room of its own, and is nearly all garbage.
    const young = getHeapSpaceStatistics().find(({ space_name: name }) => name === 'new_space');
    return this.shareOf(used - (young?.space_used_size ?? 0), outside);
  }

  measure(): number {
    (this.collect ??= garbageCollector())();
    const { used_heap_size: used, external_memory: outside } = getHeapStatistics();
    // Dead buffers are freed in the background, and the next collection waits for that.
    if (this.shareOf(used, outside) > used / this.heapBytes) this.collect();
    return this.estimate();
  }

  /** With a large limit, V8 lets the heap grow to four times what is live. */
  collectSooner(): void {
    if (!this.collectsSooner) setFlagsFromString('--heap-growing-percent=15');
    this.collectsSooner = true;
  }

  /** V8 would see that the first engines last, and put all later ones straight into the old generation. */
  expectTurnover(): void {
    setFlagsFromString('--no-allocation-site-pretenuring');
  }

  private shareOf(heap: number, outside: number): number {
    return Math.max(heap / this.heapBytes, (heap + outside) / this.totalBytes);
  }
}
