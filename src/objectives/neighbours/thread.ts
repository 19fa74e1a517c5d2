// What `startThread` runs. It ends when no block is left.
import { workerData } from 'node:worker_threads';
import { type Job, takeBlocks } from './all-pairs.js';
import { Sieve } from './sieve.js';

const { shape, memory, thread, next, port } = workerData as Job;
for (const block of takeBlocks(Sieve.create(shape, memory, thread)!, next))
  port.postMessage(block, [block.pairs.buffer]);
