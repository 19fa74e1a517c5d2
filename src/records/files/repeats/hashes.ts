// Quick 32-bit hashes of a whole record. A record that is written alike gets the same one.
import { LastView } from '../../../objectives/last-view.js';

const MIXER = 0x9e3779b1 | 0;

const mix = (hash: number, word: number): number => {
  const mixed = Math.imul(hash ^ word, MIXER);
  return mixed ^ (mixed >>> 15);
};

export function hashText(text: string): number {
  let hash = text.length;
  for (let at = 0; at < text.length; at += 2) hash = mix(hash, text.charCodeAt(at) | (text.charCodeAt(at + 1) << 16));
  return hash;
}

const views = new LastView();

/** Two lanes keep the multiplier busy. */
export function hashBytes(bytes: Buffer, start: number, end: number): number {
  const words = views.of(bytes);
  let even = end - start;
  let odd = 0;
  let at = start;
  for (; at <= end - 8; at += 8) {
    even = mix(even, words.getInt32(at, true));
    odd = mix(odd, words.getInt32(at + 4, true));
  }
  for (; at < end; at++) even = mix(even, bytes[at]!);
  return mix(even, Math.imul(odd, MIXER));
}
