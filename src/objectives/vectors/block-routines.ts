// WebAssembly text for many 16-bit dot products at once. A panel is read from memory once for all the vectors.
import { advance, repeatWhile, unroll } from '../wasm/text.js';
import { PANEL } from './rough-routines.js';

/** Every count is at least 1. Vectors go two at a time, so an odd count is rounded up. */
export interface BlockRoutines {
  /** `roughProducts` for vectors that lie end to end. Each one's products follow those of the one before. */
  roughBlock(panels: number, panelCount: number, vectors: number, count: number, bytes: number, products: number): void;
}

/** Here a panel of `bytes` begins with an int32 for each row, which is minus half its squared length. */
export interface SieveRoutines {
  /**
   * Compares the first `count` rows of the panel at `own` with those of other panels. For any two of them and a panel
   * with a squared distance below about 2 × `limit`, it writes three int32s: how many panels and how many twos were
   * left, and a bit for each of those pairs. It returns where it stopped writing.
   */
  sift(
    panels: number,
    panelCount: number,
    own: number,
    count: number,
    bytes: number,
    limit: number,
    out: number,
  ): number;
  /** Of two rows, whose `bytes` are a multiple of 32. */
  product(a: number, b: number, bytes: number): number;
}

const QUADS = PANEL / 4;
const get = (name: string): string => `(local.get $${name})`;
const eachSum = (text: (sum: string, vector: number, quad: number) => string): string =>
  unroll(2, (vector) => unroll(QUADS, (quad) => text(`sum${vector}${quad}`, vector, quad)));
const TWOS = `(i32.shr_u (i32.add ${get('count')} (i32.const 1)) (i32.const 1))`;
const LOCALS = `(local $row i32) (local $end i32) (local $twos i32) (local $first i32) (local $entry i32)
  (local $pair0 v128) (local $pair1 v128) (local $rows v128) ${eachSum((sum) => `(local $${sum} v128)`)}`;

const addProducts = (sum: string, left: string, right: string): string =>
  `(local.set $${sum} (i32x4.add ${get(sum)} (i32x4.dot_i16x8_s ${left} ${right})))`;

/** Adds the products of two vectors with the panel from `$row` to `$end`. Its eight sums stay in registers. */
const tile = (second: string, stride: number): string => `
  (loop $pairs
    (local.set $pair0 (v128.load32_splat ${get('entry')}))
    (local.set $pair1 (v128.load32_splat ${second}))
    ${unroll(
      QUADS,
      (quad) => `(local.set $rows (v128.load offset=${16 * quad} ${get('row')}))
        ${unroll(2, (vector) => addProducts(`sum${vector}${quad}`, get('rows'), get(`pair${vector}`)))}`,
    )}
    ${advance('$row', 4 * PANEL)} ${advance('$entry', stride)}
    (br_if $pairs (i32.lt_u ${get('row')} ${get('end')})))`;

export const blockRoutines = (): string => `
  (func (export "roughBlock")
    (param $panel i32) (param $panelCount i32) (param $vectors i32) (param $count i32) (param $bytes i32)
    (param $products i32) (local $out i32) (local $run i32) ${LOCALS}
    (local.set $run (i32.mul ${get('panelCount')} (i32.const ${4 * PANEL})))
    (loop $panels
      (local.set $end (i32.add ${get('panel')} (i32.mul ${get('bytes')} (i32.const ${PANEL}))))
      (local.set $entry ${get('vectors')}) (local.set $out ${get('products')}) (local.set $twos ${TWOS})
      (loop $vectors
        (local.set $row ${get('panel')})
        ${eachSum((sum) => `(local.set $${sum} (v128.const i32x4 0 0 0 0))`)}
        ${tile(`(i32.add ${get('entry')} ${get('bytes')})`, 4)}
        ${unroll(
          2,
          (
            vector,
          ) => `${unroll(QUADS, (quad) => `(v128.store offset=${16 * quad} ${get('out')} ${get(`sum${vector}${quad}`)})`)}
            (local.set $out (i32.add ${get('out')} ${get('run')}))`,
        )}
        (local.set $entry (i32.add ${get('entry')} ${get('bytes')}))
        ${repeatWhile('$vectors', '$twos')})
      (local.set $panel ${get('end')}) ${advance('$products', 4 * PANEL)}
      ${repeatWhile('$panels', '$panelCount')}))`;

/** A byte for each row of the panel, which is all ones if the row is near this vector. */
function nearRows(vector: number): string {
  const least = `(i32x4.splat (i32.sub (i32.const 0) (i32.add (i32.load offset=${4 * vector} ${get('first')}) ${get('limit')})))`;
  const half = (at: number): string =>
    `(i16x8.narrow_i32x4_s ${unroll(2, (i) => `(i32x4.gt_s ${get(`sum${vector}${2 * at + i}`)} ${least})`)})`;
  return `(i8x16.bitmask (i8x16.narrow_i16x8_s ${unroll(2, half)}))`;
}

export const sieveRoutines = (): string => `
  (func (export "sift")
    (param $panel i32) (param $panelCount i32) (param $own i32) (param $count i32) (param $bytes i32)
    (param $limit i32) (param $out i32) (result i32) (local $bits i32) ${LOCALS}
    (loop $panels
      (local.set $end (i32.add ${get('panel')} ${get('bytes')}))
      (local.set $first ${get('own')}) (local.set $twos ${TWOS})
      (loop $vectors
        ${eachSum((sum, _, quad) => `(local.set $${sum} (v128.load offset=${16 * quad} ${get('panel')}))`)}
        (local.set $row (i32.add ${get('panel')} (i32.const ${4 * PANEL})))
        (local.set $entry (i32.add ${get('first')} (i32.const ${4 * PANEL})))
        ${tile(`offset=4 ${get('entry')}`, 4 * PANEL)}
        (if (local.tee $bits (i32.or ${nearRows(0)} (i32.shl ${nearRows(1)} (i32.const ${PANEL}))))
          (then
            ${['panelCount', 'twos', 'bits'].map((name, at) => `(i32.store offset=${4 * at} ${get('out')} ${get(name)})`).join(' ')}
            ${advance('$out', 12)}))
        ${advance('$first', 8)}
        ${repeatWhile('$vectors', '$twos')})
      (local.set $panel ${get('end')})
      ${repeatWhile('$panels', '$panelCount')})
    ${get('out')})

  (func (export "product") (param $a i32) (param $b i32) (param $bytes i32) (result i32)
    (local $sum0 v128) (local $sum1 v128)
    (local.set $bytes (i32.shr_u ${get('bytes')} (i32.const 5)))
    (loop $steps
      ${unroll(2, (i) => addProducts(`sum${i}`, `(v128.load offset=${16 * i} ${get('a')})`, `(v128.load offset=${16 * i} ${get('b')})`))}
      ${advance('$a', 32)} ${advance('$b', 32)}
      ${repeatWhile('$steps', '$bytes')})
    (local.set $sum0 (i32x4.add ${get('sum0')} ${get('sum1')}))
    ${unroll(4, (lane) => `(i32x4.extract_lane ${lane} ${get('sum0')})`)}
    (i32.add) (i32.add) (i32.add))`;
