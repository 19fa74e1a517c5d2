/** `met`: value ≥ τ. `approximate`: value ≥ γ(1−ε)τ. With a budget the status is always `met`: the answer fits. */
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

export interface Solution {
  status: Status;
  /** Null with a budget. */
  target: number | null;
  /** Null with a target. */
  budget: number | null;
  value: number;
  weight: number;
  /** Ids, in order of arrival. */
  elements: string[];
  bicriteria: BicriteriaAnswer | null;
  guesses: number;
  storedWeight: number;
  storedElements: number;
  /** True once a limit has forced a guess out, which voids the guarantee. */
  limited: boolean;
  /** Caveats on this answer, as sentences. */
  notes: string[];
}
