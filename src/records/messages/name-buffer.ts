const ZERO = 0x30;
const MAX_SMALL_INTEGER = 2 ** 31 - 1;
const MAX_SMALL_DIGITS = 10;
const MAX_BYTES = 1024 * 1024;

/** Holds the text of names that a message does not spell out, such as Avro's numbers. An `add` returns false once it is full. */
export class NameBuffer {
  bytes: Buffer = Buffer.alloc(1024);
  length = 0;

  clear(): void {
    this.length = 0;
  }

  addAscii(text: string): boolean {
    if (!this.reserve(text.length)) return false;
    for (let index = 0; index < text.length; index++) this.bytes[this.length++] = text.charCodeAt(index);
    return true;
  }

  addInteger(value: number | bigint): boolean {
    if (typeof value === 'bigint' || value < 0 || value > MAX_SMALL_INTEGER) return this.addAscii(String(value));
    if (!this.reserve(MAX_SMALL_DIGITS)) return false;
    const { bytes, length: start } = this;
    let end = start + 1;
    for (let power = 10; power <= value; power *= 10) end++;
    for (let at = end - 1, rest = value | 0; at >= start; at--, rest = (rest / 10) | 0) bytes[at] = ZERO + (rest % 10);
    this.length = end;
    return true;
  }

  private reserve(extra: number): boolean {
    const needed = this.length + extra;
    if (needed <= this.bytes.length) return true;
    if (needed > MAX_BYTES) return false;
    this.bytes = Buffer.concat([this.bytes], 2 * needed);
    return true;
  }
}
