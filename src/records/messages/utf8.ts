const isContinuation = (byte: number): boolean => (byte & 0xc0) === 0x80;

/** The position after the character of two to four bytes at `at`, or −1 if it is not valid UTF-8. */
export function skipMultibyte(bytes: Uint8Array, at: number, end: number): number {
  const lead = bytes[at]!;
  const length = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
  if (lead < 0xc2 || lead > 0xf4 || at + length > end) return -1;
  for (let index = 1; index < length; index++) if (!isContinuation(bytes[at + index]!)) return -1;
  const second = bytes[at + 1]!;
  const isOverlong = (lead === 0xe0 && second < 0xa0) || (lead === 0xf0 && second < 0x90);
  const isSurrogate = lead === 0xed && second >= 0xa0;
  const isPastUnicode = lead === 0xf4 && second >= 0x90;
  return isOverlong || isSurrogate || isPastUnicode ? -1 : at + length;
}

/** Node's `isUtf8` for part of a buffer, without making a view of it. */
export function isUtf8Span(bytes: Uint8Array, start: number, end: number): boolean {
  for (let at = start; at < end;) {
    at = bytes[at]! < 0x80 ? at + 1 : skipMultibyte(bytes, at, end);
    if (at < 0) return false;
  }
  return true;
}

/** The bytes as text, or undefined if they are not UTF-8 or hold a control character other than white space. */
export function readableText(bytes: Buffer, start = 0, end: number = bytes.length): string | undefined {
  if (!isUtf8Span(bytes, start, end)) return undefined;
  const text = bytes.toString('utf8', start, end);
  return /[^\P{Control}\t\n\r]/u.test(text) ? undefined : text;
}
