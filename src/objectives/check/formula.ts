import { isDeepStrictEqual } from 'node:util';
import type { Element } from '../../core/element.js';
import type { Objective } from '../../core/objective.js';
import { shuffled } from '../../core/search/random.js';
import { messageOf } from '../define/description.js';
import { ObjectiveCheckError, showElement, showSet, type Trial } from './trial.js';

function objectsIn(value: unknown, found = new Set<object>()): Set<object> {
  if (typeof value !== 'object' || value === null || found.has(value)) return found;
  found.add(value);
  for (const member of Object.values(value)) objectsIn(member, found);
  return found;
}

function findParseFault<Payload>(
  objective: Objective<Payload>,
  raw: unknown,
  element: Element<Payload>,
): string | null {
  const { id, payload } = element;
  const inRaw = objectsIn(raw);
  if ([...objectsIn(payload)].some((part) => inRaw.has(part))) return 'is not a copy of what the record holds';
  try {
    const stored: unknown = JSON.parse(JSON.stringify(payload));
    if (!isDeepStrictEqual(stored, payload)) return 'does not survive a trip through JSON';
    return isDeepStrictEqual(objective.parse(stored, id), payload) ? null : 'changes when it is parsed again';
  } catch (error) {
    return `cannot be stored and parsed again: ${messageOf(error)}`;
  }
}

export function checkParse<Payload>(objective: Objective<Payload>, raw: unknown, element: Element<Payload>): void {
  const fault = findParseFault(objective, raw, element);
  if (fault) throw new ObjectiveCheckError('parse', objective.name, `the payload of ${showElement(element)} ${fault}`);
}

/** Grows one set through the whole sample, and follows the gain of every element that is still outside it. */
export function checkFormula<Payload>(trial: Trial<Payload>): void {
  const { objective, elements, tolerance } = trial;
  if (trial.value([]) !== 0) trial.fail('empty-set', `f({}) is ${trial.value([])}, not 0`);

  const lastGains = elements.map(() => Infinity);
  for (let size = 0; size <= elements.length; size++) {
    const set = elements.slice(0, size);
    const value = trial.value(set);
    const reordered = shuffled(set, trial.random);
    if (!trial.agree(trial.value(reordered), value)) {
      trial.fail('value', `f(${showSet(set)}) is ${value}, but f(${showSet(reordered)}) is ${trial.value(reordered)}`);
    }
    for (let outside = size; outside < elements.length; outside++) {
      const element = elements[outside]!;
      const gain = trial.value([...set, element]) - value;
      const adds = (): string => `${showElement(element)} adds ${gain} to ${showSet(set)}`;
      if (objective.monotone && gain < -tolerance) trial.fail('monotone', `${adds()}; declare monotone: false`);
      if (gain > lastGains[outside]! + tolerance) {
        trial.fail(
          'submodular',
          `${adds()}, but only ${lastGains[outside]} to its subset ${showSet(set.slice(0, -1))}`,
        );
      }
      lastGains[outside] = gain;
    }
    if (value < -tolerance && !objective.mayBeNegative) {
      trial.fail('non-negative', `f(${showSet(set)}) is ${value}; declare mayBeNegative: true`);
    }
  }
}
