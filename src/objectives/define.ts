import type { Every } from '../core/accelerators.js';
import { describeValue, UsageError } from '../core/errors.js';
import type { Objective } from '../core/objective.js';
import { PAYLOAD_KINDS } from '../core/payload-kind.js';
import type { IncrementalSet, ObjectiveDescription } from './define/description.js';
import { Evaluator } from './define/evaluator.js';
import { guardParse } from './define/parse.js';
import { DescribedSelection, DescribedSets } from './define/states.js';

export type { IncrementalSet, ObjectiveDescription };

const SHAPE = '{ name, field, monotone, parse?, value, createSet? }';

function checkShape(description: unknown): void {
  if (typeof description !== 'object' || description === null) {
    const found = typeof description === 'function' ? 'a function' : describeValue(description);
    throw new UsageError(`an objective must be an object of the form ${SHAPE}, not ${found}`);
  }
  const parts = description as Record<string, unknown>;
  const expect = (key: string, expected: string, holds: boolean): void => {
    if (!holds) throw new UsageError(`the objective's "${key}" must be ${expected}, not ${describeValue(parts[key])}`);
  };
  const isText = (value: unknown): boolean => typeof value === 'string' && value !== '';
  expect('name', 'a non-empty string', isText(parts.name));
  expect('field', 'the name of the field that holds the payload', isText(parts.field));
  expect('field', 'a field other than "id" and "weight"', parts.field !== 'id' && parts.field !== 'weight');
  const isKind = parts.payloadKind === undefined || PAYLOAD_KINDS.some((kind) => kind === parts.payloadKind);
  expect('payloadKind', `one of ${PAYLOAD_KINDS.join(', ')}`, isKind);
  expect('monotone', 'true or false (true if adding an element never lowers f)', typeof parts.monotone === 'boolean');
  for (const key of ['parse', 'value', 'createSet']) {
    expect(key, 'a function', parts[key] === undefined || typeof parts[key] === 'function');
  }
  if (parts.value === undefined && parts.createSet === undefined) {
    throw new UsageError('the objective needs a "value" function, a "createSet" function or both');
  }
  const { settings = {} } = parts;
  const isPlain = (value: unknown): boolean => ['string', 'number', 'boolean'].includes(typeof value);
  const isTable = typeof settings === 'object' && settings !== null && Object.values(settings).every(isPlain);
  expect('settings', 'an object of strings, numbers and booleans', isTable);
}

/** What a description and a full objective both give, with the user's `parse` held to its contract. */
function basicsOf<Payload>(given: ObjectiveDescription<Payload>) {
  checkShape(given);
  const { name, field, payloadKind, monotone, mayBeNegative, settings } = given;
  return { name, field, payloadKind, monotone, mayBeNegative, settings, parse: guardParse(given) };
}

/** Makes a full objective from a plain formula, an incremental set or both. Try the result with `checkObjective`. */
export function defineObjective<Payload = unknown>(description: ObjectiveDescription<Payload>): Objective<Payload> {
  const basics = basicsOf(description);
  const evaluator = new Evaluator(description);
  return {
    ...basics,
    value: (elements) => evaluator.value(elements),
    createSets: () => new DescribedSets(evaluator),
    createSelection: (pool) => new DescribedSelection(evaluator, pool),
  };
}

function isFull<Payload>(given: Objective<Payload> | ObjectiveDescription<Payload>): given is Objective<Payload> {
  return typeof (given as Partial<Objective> | null | undefined)?.createSets === 'function';
}

export function toObjective<Payload>(given: Objective<Payload> | ObjectiveDescription<Payload>): Objective<Payload> {
  return isFull(given) ? given : defineObjective(given);
}

/** The module may have another copy of this package, whose errors are not ours, so its `parse` is guarded too. */
function adopt(objective: Objective): Every<Objective> {
  const basics = basicsOf(objective);
  for (const key of ['parse', 'value', 'createSelection'] as const) {
    if (typeof objective[key] !== 'function') throw new UsageError(`an objective with "createSets" needs "${key}" too`);
  }
  return {
    ...basics,
    value: (elements) => objective.value(elements),
    createSets: () => objective.createSets(),
    createSelection: (pool) => objective.createSelection(pool),
    maxStoredElements: objective.maxStoredElements,
    incidence: objective.incidence?.bind(objective),
    demands: objective.demands?.bind(objective),
    shortfall: objective.shortfall?.bind(objective),
    pricing: objective.pricing,
    shares: objective.shares,
    floor: objective.floor?.bind(objective),
    // An objective from before this member may keep its own data under the name.
    demand: typeof objective.demand?.served === 'function' ? objective.demand : undefined,
  };
}

/** The objective that an imported module exports by default, as a description or in full. */
export function objectiveFromModule(namespace: unknown, path: string): Objective {
  type Exports = { default?: unknown; __esModule?: boolean } | null | undefined;
  let given = (namespace as Exports)?.default;
  // A module compiled to CommonJS has its default export one level down.
  if ((given as Exports)?.__esModule === true) given = (given as Exports)?.default;
  if (given === undefined) throw new UsageError(`${path} has no default export; write: export default ${SHAPE}`);
  try {
    const objective = given as Objective | ObjectiveDescription;
    return isFull(objective) ? adopt(objective) : defineObjective(objective);
  } catch (error) {
    if (error instanceof UsageError) throw new UsageError(`${path}: ${error.message}`, { cause: error });
    throw error;
  }
}
