// A freed group keeps its header, and the entry of its proof if it had one. Release 8c16965 takes a tombstone of either for
// lost state, and reads these as an empty group's.
import { HIGHEST_EXPONENT } from '../../core/state/types.js';
import type { GroupHeader } from './changelog.js';
import type { ProofEntry } from './proof.js';

/** All that is left of a freed group: the numbers that must not repeat or go back if it returns. */
export interface Stub {
  readonly partition: number;
  readonly sequence: number;
  readonly solutionParts: number;
  readonly asOf: number;
  readonly epoch: number;
  readonly nextOrder: number;
  readonly proofVersion: number | undefined;
}

/** Its epoch is outdated, since the goal or the demand may change while nobody follows them for it. */
export function headerOfStub({ sequence, solutionParts, asOf, epoch, nextOrder }: Stub): GroupHeader {
  return {
    ceiling: HIGHEST_EXPONENT,
    nextOrder,
    limited: false,
    bicriteriaRung: null,
    elements: 0,
    guesses: 0,
    answerSize: 0,
    bicriteriaSize: 0,
    sequence,
    solutionParts,
    searching: false,
    epoch: { number: epoch, target: null, isOutdated: true, isReviewed: true },
    history: { reviewedEpochs: [], incomplete: [], unsettledSince: null, withdrawals: 0, reviews: 0 },
    freedAsOf: asOf,
  };
}

export const proofOfStub = ({ proofVersion: version }: Stub): ProofEntry | undefined =>
  version === undefined ? undefined : { version, parts: 0, tallied: null, bound: null, reason: null };
