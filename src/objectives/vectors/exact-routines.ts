// WebAssembly text for sums in float64. row-sums.ts has the same in plain code.
import { advance, repeatWhile, unroll } from '../wasm/text.js';

/** What is summed over a row's entry r and a vector's entry v: r·v, (v − r)² or max(0, v − r). */
export type Term = 'product' | 'squaredDifference' | 'excess';

/** Writes one sum for each of `rowCount` ≥ 1 rows. Everything but the count is a byte address. */
type Routine = (rows: number, rowCount: number, vector: number, vectorEnd: number, sums: number) => void;
/** Writes the sums of two rows that lie anywhere. Fetching takes longer than adding, and two are fetched at once. */
type PairRoutine = (first: number, second: number, vector: number, vectorEnd: number, sums: number) => void;

export type ExactRoutines = Record<Term, Routine> & Record<`${Term}OfPair`, PairRoutine>;

const TERMS: Record<Term, (r: string, v: string) => string> = {
  product: (r, v) => `(f64x2.mul ${r} ${v})`,
  squaredDifference: (r, v) => `(f64x2.mul (local.tee $difference (f64x2.sub ${v} ${r})) (local.get $difference))`,
  excess: (r, v) => `(f64x2.pmax (local.get $zero) (f64x2.sub ${v} ${r}))`,
};

const localsFor = (rows: number): string => `(local $entry i32) (local $zero v128) (local $difference v128)
  ${unroll(rows, (row) => unroll(4, (lane) => `(local $sum${row}${lane} v128)`))}`;

/** For `$row0` and on: takes eight numbers a step into four independent pairs of sums, then the rest one at a time. */
function sumsOf(term: Term, rows: number): string {
  const accumulate = (lane: number, load: string): string =>
    unroll(rows, (row) => {
      const entries = TERMS[term](`(${load} (local.get $row${row}))`, `(${load} (local.get $entry))`);
      return `(local.set $sum${row}${lane} (f64x2.add (local.get $sum${row}${lane}) ${entries}))`;
    });
  const step = (bytes: number): string =>
    `${unroll(rows, (row) => advance(`$row${row}`, bytes))} ${advance('$entry', bytes)}`;
  const store = (row: number): string => {
    const [a, b, c, d] = [0, 1, 2, 3].map((lane) => `(local.get $sum${row}${lane})`);
    return `(local.set $sum${row}0 (f64x2.add (f64x2.add ${a} ${b}) (f64x2.add ${c} ${d})))
      (f64.store (local.get $sums) (f64.add (f64x2.extract_lane 0 ${a}) (f64x2.extract_lane 1 ${a})))
      ${advance('$sums', 8)}`;
  };
  return `
    (local.set $entry (local.get $vector))
    ${unroll(rows, (row) => unroll(4, (lane) => `(local.set $sum${row}${lane} (local.get $zero))`))}
    (block $done (loop $eights
      (br_if $done (i32.gt_u (i32.add (local.get $entry) (i32.const 64)) (local.get $vectorEnd)))
      ${unroll(4, (lane) => accumulate(lane, `v128.load offset=${16 * lane}`))} ${step(64)}
      (br $eights)))
    (block $done (loop $ones
      (br_if $done (i32.ge_u (local.get $entry) (local.get $vectorEnd)))
      ${accumulate(0, 'v128.load64_zero')} ${step(8)}
      (br $ones)))
    ${unroll(rows, store)}`;
}

const PARAMETERS = '(param $vector i32) (param $vectorEnd i32) (param $sums i32)';

const routinesOf = (term: Term): string => `
  (func (export "${term}") (param $row0 i32) (param $rowCount i32) ${PARAMETERS} ${localsFor(1)}
    (loop $rows ${sumsOf(term, 1)} ${repeatWhile('$rows', '$rowCount')}))
  (func (export "${term}OfPair") (param $row0 i32) (param $row1 i32) ${PARAMETERS} ${localsFor(2)} ${sumsOf(term, 2)})`;

export const exactRoutines = (): string => (Object.keys(TERMS) as Term[]).map(routinesOf).join('\n');
