import compile from 'watr/compile';
import { type ExactRoutines, exactRoutines } from './exact-routines.js';
import { type RoughRoutines, roughRoutines } from './rough-routines.js';

const PAGE_BYTES = 65_536;

export interface Routines extends ExactRoutines, RoughRoutines {
  memory: { readonly buffer: ArrayBuffer; grow(pages: number): number };
}

// Node has this global, but only the browser's type library describes it.
declare const WebAssembly:
  | undefined
  | {
      validate(binary: Uint8Array): boolean;
      Module: new (binary: Uint8Array) => object;
      Instance: new (module: object) => { exports: Routines };
    };

let compiled: object | undefined;

/** The routines with a memory of their own. Undefined where Node or the processor cannot run them. */
export function createRoutines(): Routines | undefined {
  if (typeof WebAssembly === 'undefined') return undefined;
  if (compiled === undefined) {
    const binary = compile(`(module (memory (export "memory") 1) ${exactRoutines()} ${roughRoutines()})`) as Uint8Array;
    if (!WebAssembly.validate(binary)) return undefined;
    compiled = new WebAssembly.Module(binary);
  }
  try {
    return new WebAssembly.Instance(compiled).exports;
  } catch (error) {
    // A memory reserves gigabytes of address space, which `ulimit -v` can refuse.
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

/** The memory, with room for this many bytes. Growing it empties every view that was made before. */
export function reserve({ memory }: Routines, bytes: number): ArrayBuffer {
  const lacking = bytes - memory.buffer.byteLength;
  if (lacking > 0) memory.grow(Math.ceil(lacking / PAGE_BYTES));
  return memory.buffer;
}
