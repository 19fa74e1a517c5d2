import { assemble, createMemory, type Memory, PAGE_BYTES } from '../wasm/assemble.js';
import { type BlockRoutines, blockRoutines } from './block-routines.js';
import { PANEL } from './rough-routines.js';

/** The most vectors that are multiplied at once. */
export const BLOCK = 32;

export interface Shape {
  readonly panelCount: number;
  /** Half the entries of a row. */
  readonly pairs: number;
  readonly blockCount: number;
}

const panelBytesOf = ({ panelCount, pairs }: Shape): number => 4 * panelCount * PANEL * pairs;

let bindShared: ((memory: Memory) => BlockRoutines) | undefined;

/** Slots for rounded vectors and their products, which follow the panels at the start of a memory. */
export class RoughBlocks {
  private readonly vectors: Int16Array[];
  private readonly products: Int32Array[];

  /** With the panels. */
  static bytesFor(shape: Shape): number {
    return panelBytesOf(shape) + 4 * shape.blockCount * BLOCK * (shape.pairs + shape.panelCount * PANEL);
  }

  constructor(
    readonly routines: BlockRoutines & { readonly memory: Memory },
    readonly shape: Shape,
  ) {
    const { buffer } = routines.memory;
    const [{ pairs }, rows, length] = [shape, shape.panelCount * PANEL, shape.blockCount * BLOCK];
    const start = panelBytesOf(shape);
    this.products = Array.from({ length }, (_, slot) => new Int32Array(buffer, start + 4 * slot * rows, rows));
    const next = start + 4 * length * rows;
    this.vectors = Array.from({ length }, (_, slot) => new Int16Array(buffer, next + 4 * slot * pairs, 2 * pairs));
  }

  /** The same panels in a memory that threads can share. Undefined if there is no room. */
  share(blockCount: number): RoughBlocks | undefined {
    const shape = { ...this.shape, blockCount };
    const memory = createMemory(Math.ceil(RoughBlocks.bytesFor(shape) / PAGE_BYTES), true);
    if (!memory) return undefined;
    new Uint8Array(memory.buffer).set(new Uint8Array(this.routines.memory.buffer, 0, panelBytesOf(shape)));
    bindShared ??= assemble<BlockRoutines>(blockRoutines(), true)!;
    return new RoughBlocks({ ...bindShared(memory), memory }, shape);
  }

  vectorAt(slot: number): Int16Array {
    return this.vectors[slot]!;
  }

  productsAt(slot: number): Int32Array {
    return this.products[slot]!;
  }

  /** Works out the products of the block's first `count` slots. */
  multiply(block: number, count: number): void {
    const [{ byteOffset, byteLength }, products] = [this.vectorAt(block * BLOCK), this.productsAt(block * BLOCK)];
    this.routines.roughBlock(0, this.shape.panelCount, byteOffset, count, byteLength, products.byteOffset);
  }
}
