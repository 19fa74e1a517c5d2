import { acceleratorsOf } from '../../core/accelerators.js';
import type { Element } from '../../core/element.js';
import type { Selection, SetFamily } from '../../core/objective.js';
import { shuffled } from '../../core/search/random.js';
import { showElement, showSet, type Trial } from './trial.js';

/** Set numbers are drawn from below this, which spans three words of a bit mask. */
const SET_NUMBERS = 96;
const SETS = 4;
const STEPS_PER_ELEMENT = 3;

type Sets<Payload> = Map<number, Element<Payload>[]>;

function gainsOf(family: SetFamily<unknown>, sets: readonly number[]): Float64Array {
  const gains = new Float64Array(SET_NUMBERS).fill(NaN);
  family.gains(Int32Array.from(sets), sets.length, gains);
  return gains;
}

/** The gain after a restart: in a new family that holds this set alone, with payloads read back from JSON. */
function restoredGain<Payload>(trial: Trial<Payload>, element: Element<Payload>, set: Element<Payload>[]): number {
  const family = trial.objective.createSets();
  for (const member of JSON.parse(JSON.stringify(set)) as Element<Payload>[]) {
    family.load(member);
    family.add(0);
  }
  family.load(element);
  return gainsOf(family, [0])[0]!;
}

/** The family's own test of the current element against one set must agree with the gain that it gave. */
function checkReach<Payload>(trial: Trial<Payload>, family: SetFamily<Payload>, set: number, gain: number): void {
  for (const least of [0, gain, gain + 0.5]) {
    const answer = acceleratorsOf(family).anyGainReaches?.(set, set + 1, least);
    if (answer === undefined || answer === (gain > 0 && gain >= least)) continue;
    trial.fail('set-gains', `anyGainReaches says ${answer} of ${least}, for a gain of ${gain}`);
  }
}

function checkUnion<Payload>(trial: Trial<Payload>, family: SetFamily<Payload>, sets: Sets<Payload>): void {
  const value = acceleratorsOf(family).valueOfUnion?.([...sets.keys()]);
  const union = [...new Set([...sets.values()].flat())];
  if (value === undefined || value === trial.value(union)) return;
  trial.fail('set-gains', `valueOfUnion gives ${value} for ${showSet(union)}, but f is ${trial.value(union)}`);
}

/** Offers, adds and clears at random, as the streaming pass would. */
export function checkSets<Payload>(trial: Trial<Payload>): void {
  const { objective, elements, random } = trial;
  const family = objective.createSets();
  const quick = acceleratorsOf(family);
  const numbers = shuffled([...Array(SET_NUMBERS).keys()], random).slice(0, SETS);
  const sets = new Map(numbers.map((number) => [number, [] as Element<Payload>[]]));

  for (let step = 0; step < STEPS_PER_ELEMENT * elements.length; step++) {
    const element = trial.pick(elements);
    const singleton = family.load(element);
    if (!trial.agree(singleton, trial.value([element]))) {
      trial.fail(
        'set-gains',
        `${showElement(element)} alone is given ${singleton}, but f is ${trial.value([element])}`,
      );
    }
    const lacking = shuffled(numbers, random).filter((number) => !sets.get(number)!.includes(element));
    // The engine leaves some sets out, and adds without asking when it copies a set.
    const asked = lacking.filter(() => random() < 0.7);
    if (asked.length > 0) {
      const gains = gainsOf(family, asked);
      asked.forEach((number, position) => {
        const set = sets.get(number)!;
        const found = `the gain of ${showElement(element)} to ${showSet(set)} is given as ${gains[number]}`;
        const expected = trial.gain(element, set);
        if (!trial.agree(gains[number]!, expected)) trial.fail('set-gains', `${found}, but by f it is ${expected}`);
        checkReach(trial, family, number, gains[number]!);
        const restored = position === 0 ? restoredGain(trial, element, set) : gains[number];
        if (restored !== gains[number]) trial.fail('restore', `${found}, but as ${restored} once the set is rebuilt`);
      });
    }
    const receiving = lacking.filter(() => random() < 0.5);
    if (quick.addToSets && receiving.length > 1) quick.addToSets(Int32Array.from(receiving), receiving.length);
    else for (const number of receiving) family.add(number);
    for (const number of receiving) sets.get(number)!.push(element);
    if (random() < 2 / elements.length) {
      const cleared = numbers.filter(() => random() < 0.4);
      family.clear(cleared);
      for (const number of cleared) sets.set(number, []);
      const [empty, kept] = [cleared[0], numbers.find((number) => !cleared.includes(number))];
      if (quick.copySets && empty !== undefined && kept !== undefined) {
        quick.copySets(kept, empty, 1);
        sets.set(empty, [...sets.get(kept)!]);
      }
      checkUnion(trial, family, sets);
    }
  }
}

function checkQuery<Payload>(trial: Trial<Payload>, selection: Selection, members: Set<number>, index: number): void {
  const element = trial.elements[index]!;
  const others = [...members].filter((member) => member !== index).map((member) => trial.elements[member]!);
  const found = members.has(index) ? selection.loss(index) : selection.gain(index);
  const expected = trial.gain(element, others);
  if (trial.agree(found, expected)) return;
  const query = members.has(index) ? `loss of ${showElement(element)} beside` : `gain of ${showElement(element)} to`;
  trial.fail('selection-gains', `the ${query} ${showSet(others)} is given as ${found}, but by f it is ${expected}`);
}

/** Fills a selection, moves elements in and out at random, and empties it, as the search would. */
export function checkSelection<Payload>(trial: Trial<Payload>): void {
  const indices = [...trial.elements.keys()];
  const members = new Set<number>();
  let selection = trial.objective.createSelection(trial.elements);
  const toggle = (target: Selection, index: number): void =>
    members.has(index) ? target.remove(index) : target.add(index);
  const move = (index: number): void => {
    checkQuery(trial, selection, members, index);
    const quick = acceleratorsOf(selection);
    if (quick.clone && trial.random() < 0.2) {
      // A copy must not feel what happens to its original.
      const original = selection;
      selection = quick.clone();
      toggle(original, trial.pick(indices));
    }
    toggle(selection, index);
    if (!members.delete(index)) members.add(index);
    checkQuery(trial, selection, members, trial.pick(indices));
  };
  indices.forEach(move);
  for (let step = 0; step < STEPS_PER_ELEMENT * indices.length; step++) move(trial.pick(indices));
  [...members].forEach(move);
}
