import { idsOf } from './answer.js';
import type { CoverState } from './cover-state.js';
import { demandDigestOf, fingerprintOf, partsDigestOf } from './fingerprint.js';
import type { Answers, EngineState } from './types.js';

export function answersOf<Payload>({ answer, bicriteria }: CoverState<Payload>): Answers {
  return { answer: idsOf(answer), bicriteria: idsOf(bicriteria?.answer) };
}

/** A state as plain JSON, with what its engine keeps beside it. */
export function saveState<Payload>(
  state: CoverState<Payload>,
  { proof, sample }: Pick<EngineState, 'proof' | 'sample'>,
): EngineState<Payload> {
  const { asked, header, demand, changeCost } = state;
  const [demandDigest, partsDigest] = [demandDigestOf(asked.objective), partsDigestOf(asked)];
  return {
    version: header.epoch || demand ? 2 : 1,
    fingerprint: fingerprintOf(asked),
    ...(demandDigest && { demandDigest }),
    ...(partsDigest && { partsDigest }),
    ...(sample ? { sample } : demand && { demand: demand.entries.list() }),
    ...(asked.revision && { revision: asked.revision }),
    header,
    elements: state.store.list(),
    ...answersOf(state),
    ...(changeCost && { published: changeCost.publishedIds }),
    needsRefresh: state.isStale,
    ...(proof && { proof }),
  };
}
