// WebAssembly text for sums of 16-bit integers. One instruction multiplies eight of them, and nothing is rounded.
import { addProducts, advance, load, repeatWhile, unroll } from '../wasm/text.js';

/** Rows go in panels of this many, whose sums stay in registers while the panel is read once from end to end. */
export const PANEL = 16;

/** Every count is at least 1, and the other arguments are byte addresses. */
export interface RoughRoutines {
  /** Writes each row's dot product as an int32. A panel has its rows' first two entries, then their next two, and so on. */
  roughProducts(panels: number, panelCount: number, vector: number, vectorEnd: number, products: number): void;
  /** Writes max(0, (product + bias) / 2¹⁶) for each row, rounded down, as an int16. */
  roughSteps(products: number, panelCount: number, bias: number, steps: number): void;
  /**
   * For a list of rows' addresses, four at a time: writes each one's Σ max(0, v − r) as a uint32. A row has `PANEL`
   * entries for each panel. None is negative, and each v is below 2¹⁴.
   */
  roughExcess(list: number, quartetCount: number, vector: number, panelCount: number, sums: number): void;
  /** Lists as int32s the positions where the vector's entry is above the row's, and returns where the list ends. */
  roughAbove(vector: number, row: number, panelCount: number, list: number): number;
}

const clear = (sum: string): string => `(local.set ${sum} (v128.const i32x4 0 0 0 0))`;

const laneOf = (sum: string, lane: number): string => `(i32x4.extract_lane ${lane} (local.get ${sum}))`;

const stepsOf = (index: number): string =>
  `(i32x4.shr_s (i32x4.add ${load('$products', index)} (i32x4.splat (local.get $bias))) (i32.const 16))`;

/** A panel's excesses, added in pairs. */
const excessOver = (row: string): string =>
  `(i16x8.add ${unroll(2, (half) => `(i16x8.sub_sat_u (local.get $v${half}) ${load(row, half)})`)})`;

const totalOf = (sum: string): string =>
  `(i32.add (i32.add ${laneOf(sum, 0)} ${laneOf(sum, 1)}) (i32.add ${laneOf(sum, 2)} ${laneOf(sum, 3)}))`;

export const roughRoutines = (): string => `
  (func (export "roughProducts")
    (param $row i32) (param $panelCount i32) (param $vector i32) (param $vectorEnd i32) (param $products i32)
    (local $entry i32) (local $pair v128) ${unroll(PANEL / 4, (i) => `(local $sum${i} v128)`)}
    (loop $panels
      (local.set $entry (local.get $vector))
      ${unroll(PANEL / 4, (i) => clear(`$sum${i}`))}
      (loop $pairs
        (local.set $pair (v128.load32_splat (local.get $entry)))
        ${unroll(PANEL / 4, (i) => addProducts(`$sum${i}`, load('$row', i), '(local.get $pair)'))}
        ${advance('$row', 4 * PANEL)} ${advance('$entry', 4)}
        (br_if $pairs (i32.lt_u (local.get $entry) (local.get $vectorEnd))))
      ${unroll(PANEL / 4, (i) => `(v128.store offset=${16 * i} (local.get $products) (local.get $sum${i}))`)}
      ${advance('$products', 4 * PANEL)}
      ${repeatWhile('$panels', '$panelCount')}))

  (func (export "roughSteps") (param $products i32) (param $panelCount i32) (param $bias i32) (param $steps i32)
    (loop $panels
      ${unroll(PANEL / 8, (i) => `(v128.store offset=${16 * i} (local.get $steps) (i16x8.narrow_i32x4_u ${stepsOf(2 * i)} ${stepsOf(2 * i + 1)}))`)}
      ${advance('$products', 4 * PANEL)} ${advance('$steps', 2 * PANEL)}
      ${repeatWhile('$panels', '$panelCount')}))

  (func (export "roughAbove") (param $vector i32) (param $row i32) (param $panelCount i32) (param $list i32) (result i32)
    (local $first i32) (local $bits i32)
    (loop $panels
      (local.set $bits (i8x16.bitmask (i8x16.narrow_i16x8_s
        ${unroll(2, (half) => `(i16x8.gt_s ${load('$vector', half)} ${load('$row', half)})`)})))
      (block $done (loop $found
        (br_if $done (i32.eqz (local.get $bits)))
        (i32.store (local.get $list) (i32.add (local.get $first) (i32.ctz (local.get $bits))))
        (local.set $bits (i32.and (local.get $bits) (i32.sub (local.get $bits) (i32.const 1))))
        ${advance('$list', 4)}
        (br $found)))
      ${advance('$vector', 2 * PANEL)} ${advance('$row', 2 * PANEL)} ${advance('$first', PANEL)}
      ${repeatWhile('$panels', '$panelCount')})
    (local.get $list))

  (func (export "roughExcess")
    (param $list i32) (param $quartetCount i32) (param $start i32) (param $panelCount i32) (param $sums i32)
    (local $vector i32) (local $left i32) (local $ones v128) (local $v0 v128) (local $v1 v128)
    ${unroll(4, (i) => `(local $row${i} i32) (local $sum${i} v128)`)}
    (local.set $ones (i16x8.splat (i32.const 1)))
    (loop $quartets
      (local.set $vector (local.get $start))
      (local.set $left (local.get $panelCount))
      ${unroll(4, (i) => `(local.set $row${i} (i32.load offset=${4 * i} (local.get $list))) ${clear(`$sum${i}`)}`)}
      (loop $panels
        ${unroll(2, (half) => `(local.set $v${half} ${load('$vector', half)})`)}
        ${unroll(4, (i) => `${addProducts(`$sum${i}`, excessOver(`$row${i}`), '(local.get $ones)')} ${advance(`$row${i}`, 2 * PANEL)}`)}
        ${advance('$vector', 2 * PANEL)}
        ${repeatWhile('$panels', '$left')})
      ${unroll(4, (i) => `(i32.store offset=${4 * i} (local.get $sums) ${totalOf(`$sum${i}`)})`)}
      ${advance('$list', 16)} ${advance('$sums', 16)}
      ${repeatWhile('$quartets', '$quartetCount')}))`;
