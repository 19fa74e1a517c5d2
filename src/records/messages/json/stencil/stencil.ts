import { ADDRESS, type ItemMemory, itemMemory, LIMITS } from '../../../../objectives/coverage/snapshot/memory.js';
import { assemble } from '../../../../objectives/wasm/assemble.js';
import { type FoundField, piecesOf, REPORTED } from './pieces.js';
import { type Routine, routineFor } from './routine.js';

/** So many bytes of records are copied at a time, which keeps them in the processor's cache. */
const WINDOW_BYTES = LIMITS.textBytes;
/** A record with more pieces would take long to compile. */
const MAX_PIECES = 256;

/** A stretch of the buffer that records were last read from, in a WebAssembly memory. All stencils share it. */
class Window {
  /** From an address to its position in the buffer. */
  shift = 0;
  private bytes: Buffer | undefined;
  private lastStart = 0;
  private end = 0;

  constructor(readonly memory: ItemMemory) {}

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
    this.shift = start - ADDRESS.lentText;
    const copy = this.memory.bytes;
    copy[ADDRESS.lentText + bytes.copy(copy, ADDRESS.lentText, start, this.end)] = 0;
    return true;
  }
}

let shared: Window | undefined;
/** Each reader of a topic comes to the same layout. */
let latest: { readonly text: string; readonly routine: Routine | undefined } | undefined;

function sharedWindow(): Window | undefined {
  const memory = itemMemory();
  return memory && (shared ??= new Window(memory));
}

/**
 * One record's layout, compiled. Any record that fits it is valid JSON with the same keys in the same places, so only
 * its own id, weight, group and items are left to read.
 */
export class Stencil {
  /** Of the last record that fitted any stencil: the spans of `REPORTED` in its own buffer, and of its items in a copy. */
  readonly reportedSpans: Int32Array;
  readonly itemSpans: Int32Array;
  readonly itemBytes: Buffer;

  /** From a valid record. Undefined if its layout, Node or the processor allows none. */
  static cut(bytes: Buffer, start: number, end: number, fields: readonly FoundField[]): Stencil | undefined {
    const pieces = end - start <= WINDOW_BYTES ? piecesOf(bytes, start, end, fields) : undefined;
    const window = pieces && pieces.length <= MAX_PIECES ? sharedWindow() : undefined;
    if (!window) return undefined;
    const text = routineFor(pieces!);
    if (text !== latest?.text) latest = { text, routine: assemble<{ fit: Routine }>(text)?.(window.memory.memory).fit };
    return latest.routine && new Stencil(window, latest.routine);
  }

  private constructor(
    private readonly window: Window,
    private readonly routine: Routine,
  ) {
    const { bytes, lentSpans } = window.memory;
    this.reportedSpans = new Int32Array(bytes.buffer, ADDRESS.fieldSpans, 2 * REPORTED.length);
    this.itemSpans = lentSpans;
    this.itemBytes = bytes;
  }

  /** The number of the record's items, or −1 if it does not fit. */
  fit(bytes: Buffer, start: number, end: number): number {
    const { window, routine } = this;
    if (!window.show(bytes, start, end)) return -1;
    const { shift } = window;
    return routine(start - shift, end - shift, shift);
  }
}
