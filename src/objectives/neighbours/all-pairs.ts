// Every near pair of a sieve's rows. Threads take blocks of rows in turn, and a block is the same whoever works it out.
import { availableParallelism } from 'node:os';
import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from 'node:worker_threads';
import type { Memory } from '../wasm/assemble.js';
import type { Shape, Sieve } from './sieve.js';

const BLOCK_ROWS = 256;
/** A thread has to have this many multiplications to do, which take several times as long as it takes to start. */
const WORK_PER_THREAD = 1.5e10;
const MOST_THREADS = 8;

export interface Block {
  readonly index: number;
  readonly pairs: Int32Array<ArrayBuffer>;
}

export interface Job {
  readonly shape: Shape;
  readonly memory: Memory;
  readonly thread: number;
  /** Shared: the first block that no thread has taken. */
  readonly next: Int32Array;
  readonly port: MessagePort;
}

export function threadsFor(count: number, leadWidth: number): number {
  const worthwhile = Math.floor((count * count * leadWidth) / 2 / WORK_PER_THREAD);
  return Math.max(1, Math.min(worthwhile, availableParallelism(), MOST_THREADS));
}

const blockCountOf = ({ shape }: Sieve): number => Math.ceil(shape.count / BLOCK_ROWS);

const pairsAt = (sieve: Sieve, index: number): Block['pairs'] =>
  sieve.pairs(index * BLOCK_ROWS, Math.min(sieve.shape.count, (index + 1) * BLOCK_ROWS));

export function* takeBlocks(sieve: Sieve, next: Int32Array): Generator<Block> {
  for (let index; (index = Atomics.add(next, 0, 1)) < blockCountOf(sieve);)
    yield { index, pairs: pairsAt(sieve, index) };
}

/** The port gets the blocks that the thread takes. One that cannot start takes none. */
export function startThread({ shape, memory }: Sieve, thread: number, next: Int32Array): MessagePort {
  const { port1, port2: port } = new MessageChannel();
  const workerData: Job = { shape, memory, thread, next, port };
  try {
    new Worker(new URL('./thread.js', import.meta.url), { workerData, transferList: [port], execArgv: [] })
      .on('error', () => undefined)
      .unref();
  } catch {
    // Node's permissions may forbid threads.
  }
  return port1;
}

/**
 * Each block once, in any order. An objective answers at once, so it cannot await a pool. This thread takes blocks too,
 * and at the end works out any that another has not yet handed in.
 */
export function* allPairs(sieve: Sieve): Generator<Block> {
  const next = new Int32Array(new SharedArrayBuffer(4));
  const ports = Array.from({ length: sieve.shape.threads - 1 }, (_, at) => startThread(sieve, at + 1, next));
  const left = new Set(Array(blockCountOf(sieve)).keys());
  const given = (block: Block): Block => (left.delete(block.index), block);
  for (const block of takeBlocks(sieve, next)) {
    yield given(block);
    for (const port of ports) for (let got; (got = receiveMessageOnPort(port));) yield given(got.message as Block);
  }
  for (const port of ports) port.close();
  for (const index of left) yield { index, pairs: pairsAt(sieve, index) };
}
