/** `met`: value ≥ τ. `approximate`: value ≥ γ(1−ε)τ. With a budget it is `met`, unless a rule is not. */
export type Status = 'met' | 'approximate' | 'short';

/** The paper's own answer, with the guarantee of Theorem 2, 3 or 4. */
export interface BicriteriaAnswer {
  /** The guess that found it: a weight κ with a target, a value τ with a budget. */
  guess: number;
  gamma: number;
  value: number;
  weight: number;
  elements: string[];
}

/** How an answer stands to one part of its rules. */
export interface PartProgress {
  rule: 'atLeast' | 'atMost' | 'targetPer' | 'bonus' | 'given';
  /** Null for `given`. */
  field: string | null;
  /** The field's value, such as a region. Null for `bonus` and `given`, and if no record has the field. */
  value: string | null;
  /** The least or the most elements, the part's target, the bonus's factor, or the number of given records. */
  asked: number;
  /** The chosen elements with that value, the part's value, or what the bonus or the given records add to `value`. */
  reached: number;
  /** For `targetPer`, what the part's whole demand is worth. Otherwise null. */
  total: number | null;
  met: boolean;
}

export interface Solution {
  status: Status;
  /** Null with a budget. A share is given as what it comes to now. */
  target: number | null;
  /** Null with a target. */
  budget: number | null;
  value: number;
  weight: number;
  /** Ids, in order of arrival. */
  elements: string[];
  /** The value of the whole demand. Null if there is no such thing, or it is not known. */
  total: number | null;
  /** The part of `total` that no current element reaches. Null if it is not known. */
  unreachable: number | null;
  /** With sampled references: the share of all the elements that is served, or their mean similarity. Otherwise null. */
  estimate: number | null;
  bicriteria: BicriteriaAnswer | null;
  guesses: number;
  storedWeight: number;
  storedElements: number;
  /** True once a limit has forced a guess out, which voids the guarantee. */
  limited: boolean;
  /** True when the paper's guarantee holds for the current elements and target. A review makes up for a change. */
  settled: boolean;
  /** With a target: no set of the elements read so far reaches it for less weight. Null until one is known. */
  lowerBound: number | null;
  /** With a budget: no set within it has more value. Null until one is known. */
  upperBound: number | null;
  /** weight / lowerBound − 1, or 1 − value / upperBound. 0 means proved optimal. Null with no bound. */
  gap: number | null;
  /** Left out if there are no rules. For `atMost` it lists only the values that the answer has. */
  rules?: PartProgress[];
  /** Caveats on this answer, as sentences. */
  notes: string[];
}

/** The fields that a rule reads, and that no record has. */
export function unknownFields({ rules = [] }: Pick<Solution, 'rules'>): string[] {
  return [...new Set(rules.filter(({ value, met }) => value === null && !met).map(({ field }) => field!))];
}
