// f and a modular term: each element adds its score, whatever else is chosen.
import { acceleratorsOf, type Every, type SetAccelerators } from '../accelerators.js';
import type { Element } from '../element.js';
import type { Objective, Selection, SelectionAccelerators, SetFamily } from '../objective.js';

type Bonus = (element: Element) => number;

/** A floor needs a value that f cannot pass, and scores have no top of their own. */
const TOP = 1e300;

export function withBonus<Payload>(objective: Objective<Payload>, bonusOf: Bonus): Every<Objective<Payload>> {
  const { name, field, payloadKind, monotone, mayBeNegative, maxStoredElements } = objective;
  return {
    ...{ name, field, payloadKind, monotone, mayBeNegative, maxStoredElements },
    parse: (raw, id) => objective.parse(raw, id),
    value: (elements) => elements.reduce((sum, element) => sum + bonusOf(element), objective.value(elements)),
    createSets: () => setsWith(objective.createSets(), bonusOf),
    createSelection: (pool) => selectionWith(objective.createSelection(pool), Float64Array.from(pool, bonusOf)),
    floor:
      objective.floor &&
      ((goal) => {
        const floor = objective.floor!(goal);
        return floor && { ...floor, objective: withBonus(floor.objective, bonusOf), top: TOP, isTopProved: false };
      }),
    // These would leave the scores out.
    ...{ incidence: undefined, demands: undefined, settings: undefined, shortfall: undefined },
    ...{ pricing: undefined, shares: undefined, demand: undefined },
  };
}

function setsWith<Payload>(family: SetFamily<Payload>, bonusOf: Bonus): SetFamily<Payload> {
  const quick = acceleratorsOf(family);
  let bonus = 0;
  const raise = (sets: Int32Array, count: number, gains: Float64Array): void => {
    for (let at = 0; at < count; at++) gains[sets[at]!]! += bonus;
  };
  const accelerators: Every<SetAccelerators<Payload>> = {
    gainsReaching:
      quick.gainsReaching &&
      ((sets, count, gains, least, enough) => {
        // Rounded down, so that no gain is spared that the bonus lifts to its least.
        const rest = least.slice(0, count).map((gain) => Math.max(0, gain * (1 - 1e-12) - bonus));
        // What is enough without the bonus is enough with it.
        quick.gainsReaching!(sets, count, gains, rest, enough);
        raise(sets, count, gains);
      }),
    addToSets: quick.addToSets?.bind(quick),
    copySets: quick.copySets?.bind(quick),
    loadRoughly: quick.loadRoughly && ((element) => quick.loadRoughly!(element) + (bonus = bonusOf(element))),
    lookAhead: quick.lookAhead?.bind(quick),
    loadLazily: quick.loadLazily && ((element) => quick.loadLazily!(element) + (bonus = bonusOf(element))),
    ...{ anyGainReaches: undefined, valueOfUnion: undefined, loadItemBytes: undefined },
    ...{ largestItemValue: undefined, snapshot: undefined, snapshotCost: undefined },
  };
  return {
    accelerators,
    load: (element) => family.load(element) + (bonus = bonusOf(element)),
    gains(sets, count, gains) {
      family.gains(sets, count, gains);
      raise(sets, count, gains);
    },
    add: (set) => family.add(set),
    clear: (sets) => family.clear(sets),
  };
}

function selectionWith(selection: Selection, bonuses: Float64Array): Selection {
  const quick = acceleratorsOf(selection);
  const accelerators: Every<SelectionAccelerators> = {
    clone: quick.clone && (() => selectionWith(quick.clone!(), bonuses)),
    gainAtMost: quick.gainAtMost && ((index) => quick.gainAtMost!(index) + bonuses[index]!),
  };
  return {
    get queryCost() {
      return selection.queryCost;
    },
    get updateCost() {
      return selection.updateCost;
    },
    gain: (index) => selection.gain(index) + bonuses[index]!,
    loss: (index) => selection.loss(index) + bonuses[index]!,
    add: (index) => selection.add(index),
    remove: (index) => selection.remove(index),
    accelerators,
  };
}
