// How bytes are spelled where a name is due, in values and in keys of every format.
import { readableText } from './utf8.js';

export const hexText = (bytes: Buffer, start: number, end: number): string => `0x${bytes.toString('hex', start, end)}`;

export const textOrHex = (bytes: Buffer, start: number, end: number): string =>
  readableText(bytes, start, end) ?? hexText(bytes, start, end);

/** The usual spelling of the UUID in the 16 bytes from `start`. */
export function uuidText(bytes: Buffer, start: number): string {
  return bytes.toString('hex', start, start + 16).replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
}
