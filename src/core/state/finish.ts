import type { Proof } from '../bounds/proof.js';
import type { Deadline } from '../search/deadline.js';
import type { Searching } from '../search/search.js';
import type { Steps } from '../search/steps.js';
import type { Refiner } from './refiner.js';

/** Shares of a time limit. The first bound is given up after its share, and a second is made only if it is this quick. */
const FOR_BOUND = { first: 0.25, second: 0.05 };

/** False if the deadline came first. */
function* within(deadline: Deadline, steps: Steps): Steps<boolean> {
  for (; !deadline.isOver; yield) if (steps.next().done) return true;
  return false;
}

/** The full search, and a bound if the pool is all there is. Under a time limit a bound comes first, to end it early. */
export function* finishSteps<Payload>(
  { refiner, proof, prove }: { refiner: Refiner<Payload>; proof: Proof<Payload>; prove?: boolean },
  deadline: Deadline,
): Searching {
  if (!refiner.canImprove) return yield* proof.proveOnPool();
  const msBefore = deadline.msLeft;
  const hasBound = deadline.isTimed && (yield* within(deadline.part(FOR_BOUND.first), proof.proveOnPool()));
  const isQuick = msBefore - deadline.msLeft < FOR_BOUND.second * msBefore;
  const hasImproved = yield* refiner.searchFully(deadline, proof.bound.limit);
  // The end of the search drops elements, and after that the pool proves nothing.
  const isOwed = hasBound ? isQuick && hasImproved : !deadline.isTimed || prove;
  if (isOwed && !deadline.isInterrupted) yield* proof.proveOnPool();
  refiner.endSearch();
}
