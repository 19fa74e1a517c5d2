// What a thread of a `LookAhead` runs. It ends when it has long been idle, and so lets go of the memory.
import { workerData } from 'node:worker_threads';
import { assemble } from '../wasm/assemble.js';
import { Crew } from '../wasm/crew.js';
import { type BlockRoutines, blockRoutines } from './block-routines.js';
import type { Job } from './look-ahead.js';
import { RoughBlocks } from './rough-blocks.js';

const IDLE_MS = 1000;

const { board, shape, memory, threads } = workerData as Job;
const blocks = new RoughBlocks({ ...assemble<BlockRoutines>(blockRoutines(), true)!(memory), memory }, shape);
new Crew(board, (block, count) => blocks.multiply(block, count)).serve(IDLE_MS);
Atomics.sub(threads, 0, 1);
