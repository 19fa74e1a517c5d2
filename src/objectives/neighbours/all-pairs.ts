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
 * By block, or undefined if there are more than `most`. An objective answers at once, so it cannot await a pool. This
 * thread takes blocks too, and at the end works out any that another has not yet handed in.
 */
export function allPairs(sieve: Sieve, most: number): Int32Array[] | undefined {
  const next = new Int32Array(new SharedArrayBuffer(4));
  const ports = Array.from({ length: sieve.shape.threads - 1 }, (_, at) => startThread(sieve, at + 1, next));
  const blocks = new Array<Int32Array | undefined>(blockCountOf(sieve));
  let total = 0;
  const keep = ({ index, pairs }: Block): void => void (total += (blocks[index] = pairs).length / 2);
  for (const block of takeBlocks(sieve, next)) {
    keep(block);
    for (const port of ports) for (let got; (got = receiveMessageOnPort(port));) keep(got.message as Block);
    if (total > most) break;
  }
  Atomics.store(next, 0, blocks.length);
  for (const port of ports) port.close();
  return total > most ? undefined : Array.from(blocks, (pairs, index) => pairs ?? pairsAt(sieve, index));
}
