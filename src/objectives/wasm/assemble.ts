import compile from 'watr/compile';

export interface Memory {
  readonly buffer: ArrayBuffer;
  grow(pages: number): number;
}

// Node has this global, but only the browser's type library describes it.
declare const WebAssembly:
  | undefined
  | {
      validate(binary: Uint8Array): boolean;
      Module: new (binary: Uint8Array) => object;
      Instance: new (module: object, imports: object) => { exports: unknown };
      Memory: new (size: { initial: number; maximum?: number; shared?: boolean }) => Memory;
    };

export const PAGE_BYTES = 65_536;

/** Undefined where Node has no WebAssembly, or no room for it. One that threads share cannot grow. */
export function createMemory(pages: number, shared = false): Memory | undefined {
  try {
    const size = { initial: pages, ...(shared && { maximum: pages, shared }) };
    return typeof WebAssembly === 'undefined' ? undefined : new WebAssembly.Memory(size);
  } catch (error) {
    // A memory reserves gigabytes of address space, which `ulimit -v` can refuse.
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

/** Compiles functions in WebAssembly text, to be bound to any memory. Undefined where the processor cannot run them. */
export function assemble<Exports>(functions: string, shared = false): ((memory: Memory) => Exports) | undefined {
  const limits = shared ? '1 65536 shared' : '1';
  const binary = compile(`(module (import "host" "memory" (memory ${limits})) ${functions})`) as Uint8Array;
  if (typeof WebAssembly === 'undefined' || !WebAssembly.validate(binary)) return undefined;
  const module = new WebAssembly.Module(binary);
  return (memory) => new WebAssembly.Instance(module, { host: { memory } }).exports as Exports;
}
