import { createMemory, type Memory, PAGE_BYTES } from '../../wasm/assemble.js';

/** The bytes of a SIMD value. */
export const BLOCK = 16;
export const LIMITS = { items: 1024, textBytes: 32_768, lanes: 256, tableBytes: 11 * 2 ** 20, buckets: 2 ** 17 };

/** After each part, for loads that reach past its end. */
const SPARE_BYTES = 4 * BLOCK;

/** What lies in the memory, in this order. */
const SIZES = {
  padding: 2 * BLOCK,
  leastDensities: 8 * LIMITS.lanes,
  found: 4 * LIMITS.items,
  /** A reader's own. */
  fieldSpans: 64,
  lentSpans: 8 * LIMITS.items,
  lentText: LIMITS.textBytes,
  copiedSpans: 8 * LIMITS.items,
  copiedText: LIMITS.textBytes,
  seeds: 2 * LIMITS.buckets,
  /** A name is compared to its end, even with the last of the table's. */
  table: LIMITS.tableBytes + LIMITS.textBytes,
  end: 0,
};

function addressesOf<Part extends string>(sizes: Record<Part, number>): Record<Part, number> {
  const addresses = { ...sizes };
  let next = 0;
  for (const part in sizes) {
    addresses[part] = next;
    next += sizes[part] + SPARE_BYTES;
  }
  return addresses;
}

/** In bytes. */
export const ADDRESS = addressesOf(SIZES);

/**
 * The one WebAssembly memory in which items are read and screened. Only the pages that are used cost anything. Items
 * whose `bytes` and `spans` are these need not be copied in again.
 */
export interface ItemMemory {
  readonly memory: Memory;
  readonly bytes: Buffer;
  readonly words: Int32Array;
  readonly lentSpans: Int32Array;
}

let shared: { readonly memory: ItemMemory | undefined } | undefined;

function create(): ItemMemory | undefined {
  const memory = createMemory(Math.ceil(ADDRESS.end / PAGE_BYTES));
  if (!memory) return undefined;
  const { buffer } = memory;
  const lentSpans = new Int32Array(buffer, ADDRESS.lentSpans, 2 * LIMITS.items);
  return { memory, bytes: Buffer.from(buffer), words: new Int32Array(buffer), lentSpans };
}

/** Undefined where Node has no WebAssembly, or no room for it. */
export const itemMemory = (): ItemMemory | undefined => (shared ??= { memory: create() }).memory;
