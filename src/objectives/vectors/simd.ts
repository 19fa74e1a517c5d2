import { assemble, createMemory, type Memory, PAGE_BYTES } from '../wasm/assemble.js';
import { type BlockRoutines, blockRoutines } from './block-routines.js';
import { type ExactRoutines, exactRoutines } from './exact-routines.js';
import { type RoughRoutines, roughRoutines } from './rough-routines.js';

export interface Routines extends ExactRoutines, RoughRoutines, BlockRoutines {
  readonly memory: Memory;
}

let bind: ((memory: Memory) => ExactRoutines & RoughRoutines & BlockRoutines) | undefined;

/** The routines with a memory of their own. Undefined where Node or the processor cannot run them. */
export function createRoutines(): Routines | undefined {
  const memory = createMemory(1);
  if (!memory) return undefined;
  bind ??= assemble(`${exactRoutines()} ${roughRoutines()} ${blockRoutines()}`);
  return bind && { ...bind(memory), memory };
}

/** The memory, with room for this many bytes. Growing it empties every view that was made before. */
export function reserve({ memory }: Routines, bytes: number): ArrayBuffer {
  const lacking = bytes - memory.buffer.byteLength;
  if (lacking > 0) memory.grow(Math.ceil(lacking / PAGE_BYTES));
  return memory.buffer;
}
