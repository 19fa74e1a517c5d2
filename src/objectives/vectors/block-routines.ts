// WebAssembly text for many 16-bit dot products at once. A panel is read from memory once for all the vectors.
import { addProducts, advance, repeatWhile, unroll } from '../wasm/text.js';
import { PANEL } from './rough-routines.js';

/** Every count is at least 1. Vectors go two at a time, so an odd count is rounded up. */
export interface BlockRoutines {
  /** `roughProducts` for vectors that lie end to end. Each one's products follow those of the one before. */
  roughBlock(panels: number, panelCount: number, vectors: number, count: number, bytes: number, products: number): void;
}

const QUADS = PANEL / 4;

/** The text for each sum of a tile, which has this many vectors and the rows of a panel in fours. */
export const eachSum = (vectors: number, text: (sum: string, vector: number, quad: number) => string): string =>
  unroll(vectors, (vector) => unroll(QUADS, (quad) => text(`$sum${vector}${quad}`, vector, quad)));

export const TILE_LOCALS = `(local $row i32) (local $end i32) (local $twos i32) (local $entry i32)
  (local $pair0 v128) (local $pair1 v128) (local $rows v128) ${eachSum(2, (sum) => `(local ${sum} v128)`)}`;

export const COUNT_TWOS = '(local.set $twos (i32.shr_u (i32.add (local.get $count) (i32.const 1)) (i32.const 1)))';

/** Multiplies a pair of entries of each vector, which `addresses` locate, with those of a panel's rows at `$row`. */
export function tileStep(addresses: readonly string[]): string {
  const splats = addresses.map((address, vector) => `(local.set $pair${vector} (v128.load32_splat ${address}))`);
  const quads = unroll(QUADS, (quad) => {
    const add = (vector: number): string =>
      addProducts(`$sum${vector}${quad}`, '(local.get $rows)', `(local.get $pair${vector})`);
    return `(local.set $rows (v128.load offset=${16 * quad} (local.get $row))) ${unroll(addresses.length, add)}`;
  });
  return `${splats.join(' ')} ${quads}`;
}

const storeSums = (vector: number): string => `
  ${unroll(QUADS, (quad) => `(v128.store offset=${16 * quad} (local.get $out) (local.get $sum${vector}${quad}))`)}
  (local.set $out (i32.add (local.get $out) (local.get $run)))`;

export const blockRoutines = (): string => `
  (func (export "roughBlock")
    (param $panel i32) (param $panelCount i32) (param $vectors i32) (param $count i32) (param $bytes i32)
    (param $products i32) (local $out i32) (local $run i32) ${TILE_LOCALS}
    (local.set $run (i32.mul (local.get $panelCount) (i32.const ${4 * PANEL})))
    (loop $panels
      (local.set $end (i32.add (local.get $panel) (i32.mul (local.get $bytes) (i32.const ${PANEL}))))
      (local.set $entry (local.get $vectors)) (local.set $out (local.get $products)) ${COUNT_TWOS}
      (loop $tiles
        (local.set $row (local.get $panel))
        ${eachSum(2, (sum) => `(local.set ${sum} (v128.const i32x4 0 0 0 0))`)}
        (loop $pairs
          ${tileStep(['(local.get $entry)', '(i32.add (local.get $entry) (local.get $bytes))'])}
          ${advance('$row', 4 * PANEL)} ${advance('$entry', 4)}
          (br_if $pairs (i32.lt_u (local.get $row) (local.get $end))))
        ${unroll(2, storeSums)}
        (local.set $entry (i32.add (local.get $entry) (local.get $bytes)))
        ${repeatWhile('$tiles', '$twos')})
      (local.set $panel (local.get $end)) ${advance('$products', 4 * PANEL)}
      ${repeatWhile('$panels', '$panelCount')}))`;
