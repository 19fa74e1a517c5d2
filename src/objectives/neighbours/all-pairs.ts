// Every near pair of a sieve's rows. Threads take blocks of rows in turn, and a block is the same whoever works it out.
import { availableParallelism } from 'node:os';
import { MessageChannel, type MessagePort, receiveMessageOnPort } from 'node:worker_threads';
import type { Memory } from '../wasm/assemble.js';
import { type Board, boardFor, Crew } from '../wasm/crew.js';
import { startThread } from '../wasm/start-thread.js';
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
  readonly board: Board;
  readonly port: MessagePort;
}

export function threadsFor(count: number, leadWidth: number): number {
  const worthwhile = Math.floor((count * count * leadWidth) / 2 / WORK_PER_THREAD);
  return Math.max(1, Math.min(worthwhile, availableParallelism(), MOST_THREADS));
}

const blockCountOf = ({ shape }: Sieve): number => Math.ceil(shape.count / BLOCK_ROWS);

export const blockAt = (sieve: Sieve, index: number): Block => ({
  index,
  pairs: sieve.pairs(index * BLOCK_ROWS, Math.min(sieve.shape.count, (index + 1) * BLOCK_ROWS)),
});

/** The port gets the blocks that the thread takes. */
export function callHelper({ shape, memory }: Sieve, thread: number, board: Board): MessagePort {
  const { port1, port2: port } = new MessageChannel();
  const job: Job = { shape, memory, thread, board, port };
  startThread(new URL('./thread.js', import.meta.url), job, [port]);
  return port1;
}

/** Each block once, in any order. At the end this thread works out any that another has not yet handed in. */
export function* allPairs(sieve: Sieve): Generator<Block> {
  const left = new Set(Array(blockCountOf(sieve)).keys());
  let own: Block | undefined;
  const crew = new Crew(boardFor(left.size), (index) => (own = blockAt(sieve, index)));
  for (const index of left) crew.post(index);
  const ports = Array.from({ length: sieve.shape.threads - 1 }, (_, at) => callHelper(sieve, at + 1, crew.board));
  const given = (block: Block): Block => (left.delete(block.index), block);
  while (crew.takeAny()) {
    yield given(own!);
    for (const port of ports) for (let got; (got = receiveMessageOnPort(port));) yield given(got.message as Block);
  }
  for (const port of ports) port.close();
  for (const index of left) yield blockAt(sieve, index);
}
