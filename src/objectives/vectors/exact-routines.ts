// WebAssembly text for sums in float64. row-sums.ts has the same in plain code.
import { advance, repeatWhile } from '../wasm/text.js';

/** What is summed over a row's entry r and a vector's entry v: r·v, (v − r)² or max(0, v − r). */
export type Term = 'product' | 'squaredDifference' | 'excess';

/** Writes one sum for each of `rowCount` ≥ 1 rows. Everything but the count is a byte address. */
type Routine = (rows: number, rowCount: number, vector: number, vectorEnd: number, sums: number) => void;

export type ExactRoutines = Record<Term, Routine>;

const TERMS: Record<Term, (r: string, v: string) => string> = {
  product: (r, v) => `(f64x2.mul ${r} ${v})`,
  squaredDifference: (r, v) => `(f64x2.mul (local.tee $difference (f64x2.sub ${v} ${r})) (local.get $difference))`,
  excess: (r, v) => `(f64x2.pmax (local.get $zero) (f64x2.sub ${v} ${r}))`,
};

/** Takes eight numbers a step into four independent pairs of sums, then the rest one at a time. */
function routine(term: Term): string {
  const accumulate = (sum: string, load: string): string => {
    const entries = TERMS[term](`(${load} (local.get $row))`, `(${load} (local.get $entry))`);
    return `(local.set ${sum} (f64x2.add (local.get ${sum}) ${entries}))`;
  };
  const sums = ['$a', '$b', '$c', '$d'];
  return `
    (func (export "${term}")
      (param $row i32) (param $rowCount i32) (param $vector i32) (param $vectorEnd i32) (param $sums i32)
      (local $entry i32) (local $zero v128) (local $difference v128) ${sums.map((sum) => `(local ${sum} v128)`).join(' ')}
      (loop $rows
        (local.set $entry (local.get $vector))
        ${sums.map((sum) => `(local.set ${sum} (local.get $zero))`).join('\n')}
        (block $done (loop $eights
          (br_if $done (i32.gt_u (i32.add (local.get $entry) (i32.const 64)) (local.get $vectorEnd)))
          ${sums.map((sum, pair) => accumulate(sum, `v128.load offset=${16 * pair}`)).join('\n')}
          ${advance('$row', 64)} ${advance('$entry', 64)}
          (br $eights)))
        (block $done (loop $ones
          (br_if $done (i32.ge_u (local.get $entry) (local.get $vectorEnd)))
          ${accumulate('$a', 'v128.load64_zero')}
          ${advance('$row', 8)} ${advance('$entry', 8)}
          (br $ones)))
        (local.set $a (f64x2.add (f64x2.add (local.get $a) (local.get $b)) (f64x2.add (local.get $c) (local.get $d))))
        (f64.store (local.get $sums)
          (f64.add (f64x2.extract_lane 0 (local.get $a)) (f64x2.extract_lane 1 (local.get $a))))
        ${advance('$sums', 8)}
        ${repeatWhile('$rows', '$rowCount')}))`;
}

export const exactRoutines = (): string => (Object.keys(TERMS) as Term[]).map(routine).join('\n');
