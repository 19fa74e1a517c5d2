// What `callHelper` runs. It ends when no block is left.
import { workerData } from 'node:worker_threads';
import { Crew } from '../wasm/crew.js';
import { blockAt, type Job } from './all-pairs.js';
import { Sieve } from './sieve.js';

const { shape, memory, thread, board, port } = workerData as Job;
const sieve = Sieve.create(shape, memory, thread)!;
new Crew(board, (index) => {
  const block = blockAt(sieve, index);
  port.postMessage(block, [block.pairs.buffer]);
}).serve(0);
