import { availableParallelism } from 'node:os';
import type { Memory } from '../wasm/assemble.js';
import { type Board, boardFor, Crew, sharedWords } from '../wasm/crew.js';
import { startThread } from '../wasm/start-thread.js';
import type { Vector } from './read-vector.js';
import { BLOCK, type RoughBlocks, type Shape } from './rough-blocks.js';
import { round, type RoughRows } from './rough-rows.js';

/** The products are at most half of a pass, so more threads would gain little. */
const MOST_HELPERS = 2;
/** Threads are called after this many multiplications, which take several times as long as a thread takes to start. */
const WORK_BEFORE_HELP = 1e10;
/** They work on this many blocks ahead. */
const SHARED_BLOCKS = 8;

/** What `RoughRows.multiply` takes. */
export interface Factor {
  readonly exact: ArrayLike<number>;
  readonly length: number;
}

export interface Job {
  readonly board: Board;
  readonly shape: Shape;
  readonly memory: Memory;
  /** It counts those that the whole process has, since groups would each call their own. */
  readonly threads: Int32Array;
}

const NOTHING = { first: 0, scale: 0, lengths: [] as readonly number[] };

let threads: Int32Array | undefined;

/**
 * Rough products for vectors that are known to be coming. One at a time, each reads all the rows from memory, which
 * takes longer than the arithmetic. A block reads them once, and other threads can work on the next.
 */
export class LookAhead {
  private coming: readonly Vector[] = [];
  /** Where in that list the last vector was. */
  private position = 0;
  /** The part of the list that the blocks hold, and by slot each factor's length, or 0 for none. */
  private posted = NOTHING;
  private blocks: RoughBlocks;
  /** Set once the blocks are shared. */
  private crew: Crew | undefined;
  private untilHelp = WORK_BEFORE_HELP;

  constructor(
    private readonly rows: RoughRows,
    private readonly factorOf: (vector: Vector, scale: number) => Factor | undefined,
  ) {
    this.blocks = rows.blocks;
  }

  expect(vectors: readonly Vector[]): void {
    this.coming = vectors.length > 1 ? vectors : [];
    this.position = 0;
    this.posted = NOTHING;
  }

  /** Fills in the rows' `products`, and returns the factor's length. It is 0 if the vector has no factor at this scale. */
  multiply(vector: Vector, scale: number): number {
    const position = this.coming.indexOf(vector, this.position);
    if (position < 0) {
      const factor = this.factorOf(vector, scale);
      if (factor) this.rows.multiply(factor.exact, factor.length);
      return factor?.length ?? 0;
    }
    this.position = position;
    if (scale !== this.posted.scale || position >= this.posted.first + this.posted.lengths.length) this.post(scale);
    const slot = position - this.posted.first;
    this.crew?.finish(Math.floor(slot / BLOCK));
    this.rows.products.set(this.blocks.productsAt(slot));
    return this.posted.lengths[slot]!;
  }

  /** Sets threads to work on the blocks, as far as the process has room for them. */
  callHelpers(most = Math.min(MOST_HELPERS, availableParallelism() - 1)): void {
    this.untilHelp = WORK_BEFORE_HELP;
    const lacking = most - Atomics.load((threads ??= sharedWords(1)), 0);
    const blocks = lacking > 0 && (this.crew ? this.blocks : this.blocks.share(SHARED_BLOCKS));
    if (!blocks) return;
    this.blocks = blocks;
    const { board } = (this.crew ??= new Crew(boardFor(SHARED_BLOCKS), blocks.multiply.bind(blocks)));
    const job: Job = { board, shape: blocks.shape, memory: blocks.routines.memory, threads };
    // One that cannot start stays counted, so that it is not tried again.
    Atomics.add(threads, 0, lacking);
    for (let started = 0; started < lacking; started++) startThread(new URL('./thread.js', import.meta.url), job);
  }

  private post(scale: number): void {
    if (this.untilHelp <= 0) this.callHelpers();
    const { blocks, crew, position } = this;
    const vectors = this.coming.slice(position, position + blocks.shape.blockCount * BLOCK);
    crew?.cancelAll();
    const lengths = vectors.map((vector, slot) => {
      const factor = this.factorOf(vector, scale);
      if (factor) round(factor.exact, factor.length, blocks.vectorAt(slot));
      const [block, count] = [Math.floor(slot / BLOCK), (slot % BLOCK) + 1];
      if (count === BLOCK || slot === vectors.length - 1) {
        if (crew) crew.post(block, count);
        else blocks.multiply(block, count);
      }
      return factor?.length ?? 0;
    });
    this.posted = { first: position, scale, lengths };
    this.untilHelp -= vectors.length * this.rows.products.length * vectors[0]!.length;
  }
}
