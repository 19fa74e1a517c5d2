// WebAssembly text that compares rows of 16-bit integers by their distance.
import { COUNT_TWOS, eachSum, TILE_LOCALS, tileStep } from '../vectors/block-routines.js';
import { PANEL } from '../vectors/rough-routines.js';
import { addProducts, advance, load, repeatWhile, unroll } from '../wasm/text.js';

/** The bytes of one pair of entries from each of a panel's rows. */
const LINE = 4 * PANEL;

/**
 * Compares the first `count` rows of the panel at `own` with those of other panels. A panel has `bytes`, and begins with
 * an int32 for each row, which is minus half its squared length. For any two own rows and a panel with a squared
 * distance below about 2 × `limit`, it writes three int32s: how many panels and how many twos were left, and a bit for
 * each of those pairs. It returns where it stopped writing.
 */
type Sift = (
  panels: number,
  panelCount: number,
  own: number,
  count: number,
  bytes: number,
  limit: number,
  out: number,
) => number;

export interface SieveRoutines {
  readonly sift: Sift;
  /** For a `count` of 1. */
  readonly siftOne: Sift;
  /** Of two rows, whose `bytes` are a multiple of 32. */
  product(a: number, b: number, bytes: number): number;
}

/** A bit for each row of the panel that is near this vector. */
function nearRows(vector: number): string {
  const beyond = `(i32.add (i32.load offset=${4 * vector} (local.get $first)) (local.get $limit))`;
  const isNear = (quad: number): string =>
    `(i32x4.gt_s (local.get $sum${vector}${quad}) (i32x4.splat (i32.sub (i32.const 0) ${beyond})))`;
  const half = (at: number): string => `(i16x8.narrow_i32x4_s ${isNear(2 * at)} ${isNear(2 * at + 1)})`;
  return `(i32.shl (i8x16.bitmask (i8x16.narrow_i16x8_s ${unroll(2, half)})) (i32.const ${PANEL * vector}))`;
}

function sift(name: string, vectors: 1 | 2): string {
  const entries = Array.from({ length: vectors }, (_, vector) => `offset=${4 * vector} (local.get $entry)`);
  const record = ['$panelCount', '$twos', '$bits'];
  return `
    (func (export "${name}")
      (param $panel i32) (param $panelCount i32) (param $own i32) (param $count i32) (param $bytes i32)
      (param $limit i32) (param $out i32) (result i32) (local $first i32) (local $bits i32) ${TILE_LOCALS}
      (loop $panels
        (local.set $end (i32.add (local.get $panel) (local.get $bytes)))
        (local.set $first (local.get $own)) ${COUNT_TWOS}
        (loop $tiles
          ${eachSum(vectors, (sum, _, quad) => `(local.set ${sum} (v128.load offset=${16 * quad} (local.get $panel)))`)}
          (local.set $row (i32.add (local.get $panel) (i32.const ${LINE})))
          (local.set $entry (i32.add (local.get $first) (i32.const ${LINE})))
          (loop $pairs
            ${tileStep(entries)}
            ${advance('$row', LINE)} ${advance('$entry', LINE)}
            (br_if $pairs (i32.lt_u (local.get $row) (local.get $end))))
          (if (local.tee $bits (i32.or ${nearRows(0)} ${vectors === 2 ? nearRows(1) : '(i32.const 0)'}))
            (then
              ${unroll(3, (at) => `(i32.store offset=${4 * at} (local.get $out) (local.get ${record[at]}))`)}
              ${advance('$out', 12)}))
          ${advance('$first', 8)}
          ${repeatWhile('$tiles', '$twos')})
        (local.set $panel (local.get $end))
        ${repeatWhile('$panels', '$panelCount')})
      (local.get $out))`;
}

export const sieveRoutines = (): string => `
  ${sift('sift', 2)} ${sift('siftOne', 1)}

  (func (export "product") (param $a i32) (param $b i32) (param $bytes i32) (result i32)
    (local $sum0 v128) (local $sum1 v128)
    (local.set $bytes (i32.shr_u (local.get $bytes) (i32.const 5)))
    (loop $steps
      ${unroll(2, (i) => addProducts(`$sum${i}`, load('$a', i), load('$b', i)))}
      ${advance('$a', 32)} ${advance('$b', 32)}
      ${repeatWhile('$steps', '$bytes')})
    (local.set $sum0 (i32x4.add (local.get $sum0) (local.get $sum1)))
    ${unroll(4, (lane) => `(i32x4.extract_lane ${lane} (local.get $sum0))`)}
    (i32.add) (i32.add) (i32.add))`;
