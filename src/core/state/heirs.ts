// An epoch whose stored elements have only got better need not be reviewed. Each new version takes its former one's
// places, so every set is worth at least as much for no more weight, and what it turned down it still turns down.
import { isSameFields, isSameVersion, type Element } from '../element.js';
import { createGuesses } from '../guesses/create.js';
import { NOWHERE, withFreeParts } from '../guesses/places.js';
import type { Problem } from '../problem.js';
import type { Steps } from '../search/steps.js';
import type { StoreView } from './element-store.js';
import type { Epoch } from './epoch.js';
import { ELEMENTS_PER_STEP } from './load.js';
import type { Place } from './types.js';

/** True if `heir` gives every set at least what `former` does, for no more weight. f must be monotone. */
function isAsGood<Payload>({ objective }: Problem<Payload>, heir: Element<Payload>, former: Element<Payload>): boolean {
  if (heir.weight > former.weight || !isSameFields(heir.fields, former.fields)) return false;
  if (isSameVersion({ ...heir, weight: former.weight }, former)) return true;
  // What adds nothing to the heir adds nothing to a set that has it. Not every objective can take one id twice.
  return objective.demand !== undefined && objective.value([heir, former]) <= objective.value([heir]);
}

/** True if the guesses of `next`, which are still empty, can be those of `last` with heirs for what has gone. */
export function canInherit<Payload>(next: Epoch<Payload>, last: Epoch<Payload>, store: StoreView<Payload>): boolean {
  const { goal, guesses } = next;
  if (goal.parts || !goal.objective.monotone || next.wholeTarget !== last.wholeTarget) return false;
  // The guesses above the last ceiling have missed elements.
  if (guesses.ceiling > last.guesses.ceiling) return false;
  return [...last.withdrawn].every(([id, former]) => {
    const heir = store.get(id);
    return !guesses.holds(former) || (heir !== undefined && isAsGood(goal, heir, former));
  });
}

/** By id, the places of the new versions: their former ones', and any that they earn on other exponents. */
export function* placesOfHeirs<Payload>(
  next: Epoch<Payload>,
  last: Epoch<Payload>,
  store: StoreView<Payload>,
): Steps<Map<string, readonly Place[]>> {
  const places = new Map<string, readonly Place[]>();
  for (const [id, former] of last.withdrawn) if (store.get(id)) places.set(id, next.guesses.livePartsOf(former.places));
  if (places.size === 0) return places;

  // A further place must be earned against whole sets, or one could fill up with elements that overlap.
  const trial = createGuesses(next.goal);
  trial.lowerCeiling(next.guesses.ceiling);
  for (const [index, element] of store.list().entries()) {
    trial.add({ ...element, places: places.get(element.id) ?? element.places });
    if ((index + 1) % ELEMENTS_PER_STEP === 0) yield;
  }
  const runOf = ({ set }: Place): number => Math.floor(set / trial.scale.setsPerGuess);
  for (const [id, inherited] of places) {
    const heir = store.get(id)!;
    const earned = trial.placesFor(heir).flatMap((place) => {
      const taken = inherited.filter((one) => runOf(one) === runOf(place));
      return withFreeParts(taken, [place]).slice(taken.length);
    });
    trial.add({ ...heir, places: earned });
    const all = [...inherited, ...earned].sort((a, b) => runOf(a) - runOf(b) || a.from - b.from);
    places.set(id, all.length > 0 ? all : NOWHERE);
    yield;
  }
  return places;
}
