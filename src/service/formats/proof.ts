import type { Prices } from '../../core/bounds/prices.js';
import type { Tally } from '../../core/bounds/histogram.js';
import { parseJson } from './avro.js';

// schemas/changelog.avsc describes each field.

export interface ProofEntry {
  readonly version: number;
  readonly parts: number;
  readonly tallied: readonly number[] | null;
  readonly bound: { readonly list: number; readonly isWhole: boolean; readonly tally: string } | null;
  readonly reason: string | null;
}

export interface PricesPart {
  readonly version: number;
  readonly json: Buffer;
}

/** Undefined if a price has overflowed, which JSON would turn into another number. */
export function encodePrices(prices: Prices, partBytes: number): PricesPart[] | undefined {
  let isFinite = true;
  const text = JSON.stringify(prices, (_, value: unknown) => {
    if (typeof value === 'number' && !Number.isFinite(value)) isFinite = false;
    return value;
  });
  if (!isFinite) return undefined;
  const bytes = Buffer.from(text);
  return Array.from({ length: Math.ceil(bytes.length / partBytes) }, (_, part) => ({
    version: prices.version,
    json: bytes.subarray(part * partBytes, (part + 1) * partBytes),
  }));
}

export function decodePrices(parts: readonly PricesPart[]): Prices {
  return parseJson(Buffer.concat(parts.map(({ json }) => json)).toString(), 'its prices') as Prices;
}

export const encodeTally = (tally: Tally): string => JSON.stringify(tally);
export const decodeTally = (text: string): Tally => parseJson(text, 'its tally') as Tally;
