import { assemble, createMemory, type Memory, PAGE_BYTES } from '../../../../objectives/wasm/assemble.js';
import { MAX_LIST_LENGTH } from '../../name-table.js';
import { type FoundField, piecesOf, REPORTED } from './pieces.js';
import { ADDRESS, type Routine, routineFor } from './routine.js';

/** So many bytes of records are copied at a time, which keeps them in the processor's cache. */
const WINDOW_BYTES = 32_768;
/** A record with more pieces would take long to compile. */
const MAX_PIECES = 256;

/** A stretch of the buffer that records were last read from, in a WebAssembly memory. All stencils share it. */
class Window {
  readonly reportedSpans: Int32Array;
  readonly itemSpans: Int32Array;
  /** From an address to its position in the buffer. */
  shift = 0;
  private readonly copy: Uint8Array;
  private bytes: Buffer | undefined;
  private lastStart = 0;
  private end = 0;

  constructor(readonly memory: Memory) {
    this.reportedSpans = new Int32Array(memory.buffer, ADDRESS.reportedSpans, 2 * REPORTED.length);
    this.itemSpans = new Int32Array(memory.buffer, ADDRESS.itemSpans, 2 * MAX_LIST_LENGTH);
    this.copy = new Uint8Array(memory.buffer, ADDRESS.records);
  }

  /** False if the record is too long. A buffer that is read again from an earlier place may have been filled anew. */
  show(bytes: Buffer, start: number, end: number): boolean {
    const isShown = bytes === this.bytes && start > this.lastStart && end <= this.end;
    if (!isShown && !this.move(bytes, start, end)) return false;
    this.lastStart = start;
    return true;
  }

  private move(bytes: Buffer, start: number, end: number): boolean {
    if (end - start > WINDOW_BYTES) return false;
    this.bytes = bytes;
    this.end = Math.min(bytes.length, start + WINDOW_BYTES);
    this.shift = start - ADDRESS.records;
    this.copy[bytes.copy(this.copy, 0, start, this.end)] = 0;
    return true;
  }
}

let shared: Window | undefined;
/** Each reader of a topic comes to the same layout. */
let latest: { readonly text: string; readonly routine: Routine | undefined } | undefined;

function sharedWindow(): Window | undefined {
  // What is left of the last page takes the loads that reach past the window.
  const memory = shared ? undefined : createMemory(Math.ceil((ADDRESS.records + WINDOW_BYTES + 32) / PAGE_BYTES));
  return memory ? (shared = new Window(memory)) : shared;
}

/**
 * One record's layout, compiled. Any record that fits it is valid JSON with the same keys in the same places, so only
 * its own id, weight, group and items are left to read.
 */
export class Stencil {
  /** The spans of the last record that fitted any stencil: those of `REPORTED`, and those of its items. */
  readonly reportedSpans: Int32Array;
  readonly itemSpans: Int32Array;

  /** From a valid record. Undefined if its layout, Node or the processor allows none. */
  static cut(bytes: Buffer, start: number, end: number, fields: readonly FoundField[]): Stencil | undefined {
    const pieces = end - start <= WINDOW_BYTES ? piecesOf(bytes, start, end, fields) : undefined;
    const window = pieces && pieces.length <= MAX_PIECES ? sharedWindow() : undefined;
    if (!window) return undefined;
    const text = routineFor(pieces!);
    if (text !== latest?.text) latest = { text, routine: assemble<{ fit: Routine }>(text)?.(window.memory).fit };
    return latest.routine && new Stencil(window, latest.routine);
  }

  private constructor(
    private readonly window: Window,
    private readonly routine: Routine,
  ) {
    this.reportedSpans = window.reportedSpans;
    this.itemSpans = window.itemSpans;
  }

  /** The number of the record's items, or −1 if it does not fit. */
  fit(bytes: Buffer, start: number, end: number): number {
    const { window, routine } = this;
    if (!window.show(bytes, start, end)) return -1;
    const { shift } = window;
    return routine(start - shift, end - shift, shift);
  }
}
