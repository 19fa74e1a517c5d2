export interface CachedText<Value> {
  readonly bytes: Uint8Array;
  readonly value: Value;
}

const MAX_ENTRIES = 20_000;
const MAX_TEXT_BYTES = 1024;
const MAX_LOOPED_BYTES = 32;

export function startsWithBytes(bytes: Uint8Array, at: number, end: number, prefix: Uint8Array): boolean {
  const { length } = prefix;
  if (at + length > end) return false;
  for (let index = 0; index < length; index++) if (bytes[at + index] !== prefix[index]) return false;
  return true;
}

/** The same for a prefix that may be long enough to pay for a call into Node. */
export function startsWithLongBytes(bytes: Buffer, at: number, end: number, prefix: Buffer): boolean {
  const { length } = prefix;
  if (length <= MAX_LOOPED_BYTES) return startsWithBytes(bytes, at, end, prefix);
  return at + length <= end && bytes.compare(prefix, 0, length, at, at + length) === 0;
}

export function hashOf(bytes: Uint8Array, start = 0, end: number = bytes.length): number {
  let hash = 0;
  for (let at = start; at < end; at++) hash = Math.imul(hash ^ bytes[at]!, 0x01000193);
  // V8 keeps 30 bits unboxed on every platform.
  return hash >> 2;
}

/** What a short UTF-8 text stands for, looked up by its bytes. Only a text not seen before is made into a string. */
export class TextCache<Value> {
  private readonly entries = new Map<number, CachedText<Value>>();

  constructor(private readonly interpret: (text: string) => Value) {}

  /** Undefined if the text is too long to keep. */
  get(bytes: Buffer, start: number, end: number): CachedText<Value> | undefined {
    if (end - start > MAX_TEXT_BYTES) return undefined;
    const hash = hashOf(bytes, start, end);
    const known = this.entries.get(hash);
    if (known?.bytes.length === end - start && startsWithBytes(bytes, start, end, known.bytes)) return known;

    if (this.entries.size >= MAX_ENTRIES) this.entries.clear();
    const value = this.interpret(bytes.toString('utf8', start, end));
    const entry = { bytes: new Uint8Array(bytes.subarray(start, end)), value };
    this.entries.set(hash, entry);
    return entry;
  }
}
