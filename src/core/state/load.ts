import type { Problem } from '../problem.js';
import type { Steps } from '../search/steps.js';
import type { Answer } from './answer.js';
import { Epoch } from './epoch.js';
import type { Holdings, Parts } from './holdings.js';
import { isPinned, pinsAmong } from './id-lists.js';
import { Phase } from './phase.js';
import type { EngineState, StoredElement } from './types.js';

export const ELEMENTS_PER_STEP = 8;
/** A state whose sets do not fit the memory keeps at least this share of its elements. */
const LEAST_LOADED_SHARE = 0.3;

interface Loading<Payload> {
  readonly asked: Problem<Payload>;
  readonly saved: EngineState<Payload>;
  /** Sets that have lost elements, or are for another goal, are not worth restoring. */
  readonly keepsSets: boolean;
  readonly follow: () => void;
}

/** Fills the parts of a new state from a saved one. */
export function* loadParts<Payload>(
  parts: Parts<Payload>,
  holdings: Holdings<Payload>,
  loading: Loading<Payload>,
): Steps {
  const { asked, saved, keepsSets } = loading;
  const { header, proof } = saved;
  const { store, keepers } = parts;
  const scoreIds = (ids: readonly string[]): Answer<Payload> => keepers.score(ids.map((id) => store.get(id)!));
  const isShare = asked.share !== undefined;
  const elements = saved.elements.toSorted((a, b) => a.order - b.order);
  for (const element of elements) store.add(element);
  parts.nextOrder = header.nextOrder;
  parts.isStale = saved.needsRefresh ?? false;
  parts.phase = Phase.from(header, { isShare, holdsAll: proof?.holdsAll ?? false });
  // The review of this epoch can end a doubt that arose in an earlier one.
  const isOfThisEpoch = header.limited || header.epoch?.isOutdated;
  parts.doubts.restore(header.doubts ?? [], parts.phase.epoch - (isOfThisEpoch ? 0 : 1));
  parts.epoch = new Epoch(isShare ? { ...asked, target: header.epoch?.target ?? 0 } : asked, pinsAmong(asked, store));
  keepers.sought = parts.epoch.goal;
  loading.follow();
  keepers.answer = scoreIds(saved.answer);
  keepers.changeCost?.publish((saved.published ?? saved.answer).flatMap((id) => store.get(id) ?? []));

  const { guesses } = parts.epoch;
  if (keepsSets) {
    guesses.lowerCeiling(header.ceiling);
    const exponent = header.bicriteriaRung;
    if (exponent !== null) keepers.bicriteria = { answer: scoreIds(saved.bicriteria), exponent };
    yield* placeAll(parts.epoch, holdings, elements);
  }
  // A changelog does not say why an element that no guess holds is stored, so each counts for both reasons.
  const loose = (asked.prove || keepers.fallback ? saved.elements : [])
    .filter((one) => !guesses.holds(one))
    .map(({ id }) => id);
  keepers.fallback &&= loose;
  const bargains = proof?.bargains ?? loose.filter((id) => store.get(id) && !isPinned(asked, id));
  if (asked.prove) for (const id of bargains) keepers.bargains.add(id);
}

/** If memory runs short, it gives up the guesses of the elements that are left, so that the others are whole. */
function* placeAll<Payload>(
  epoch: Epoch<Payload>,
  holdings: Holdings<Payload>,
  elements: readonly StoredElement<Payload>[],
): Steps {
  let placedShare = 1;
  for (const [index, element] of elements.entries()) {
    if (placedShare === 1 && holdings.isShortOfMemory()) {
      placedShare = index / elements.length;
      const rest = elements.slice(index);
      holdings.giveUpGuessesFrom(
        rest.reduce((least, one) => Math.min(least, epoch.guesses.lowestCeilingFor(one)), Infinity),
      );
    }
    epoch.place(element, false);
    if ((index + 1) % ELEMENTS_PER_STEP === 0) yield;
  }
  if (placedShare < 1) holdings.shed(Math.max(LEAST_LOADED_SHARE, 0.8 * placedShare));
}
