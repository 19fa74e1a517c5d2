// The rules as a user gives them, and their checks.
import { readElement, type Element } from '../element.js';
import { describeValue, RecordError, UsageError } from '../errors.js';
import type { Objective } from '../objective.js';

export type ByField = Readonly<Record<string, number>>;

export interface RuleOptions {
  /** `{ region: 2 }`: at least two chosen elements for each region that a current element has. */
  atLeast?: ByField;
  /** `{ landlord: 3 }`: at most three chosen elements with the same landlord. */
  atMost?: ByField;
  /** The target, which must be a share, holds within each value of this field of the demand. */
  targetPer?: string;
  /** `{ score: 0.5 }`: f gains half of each chosen element's score. */
  bonus?: ByField;
  /** Records that count toward f, cost nothing, and are not in the answer. */
  given?: readonly object[];
}

export const RULES = ['atLeast', 'atMost', 'targetPer', 'bonus', 'given'] as const;

export const hasRules = (problem: RuleOptions): boolean => RULES.some((rule) => problem[rule] !== undefined);

/** The first rule, if any, that an answer could break. */
export const constraintOf = (problem: RuleOptions): (typeof RULES)[number] | undefined =>
  (['atLeast', 'atMost', 'targetPer'] as const).find((rule) => problem[rule] !== undefined);

const COUNT = { expected: 'a whole number above 0', holds: (count: number) => Number.isInteger(count) && count > 0 };
const FACTOR = { expected: 'a number from 0 to 1e100', holds: (factor: number) => factor >= 0 && factor <= 1e100 };

/** Sorted by field. Undefined for none. */
function readByField(rule: string, given: unknown, { expected, holds }: typeof COUNT): ByField | undefined {
  if (given === undefined) return undefined;
  if (typeof given !== 'object' || given === null || Array.isArray(given))
    throw new UsageError(`${rule} must give a number for each field, as in { region: 2 }, not ${describeValue(given)}`);
  const entries = given instanceof Map ? [...(given as Map<string, unknown>)] : Object.entries(given);
  for (const [field, number] of entries) {
    checkField(rule, field);
    if (typeof number === 'number' && holds(number)) continue;
    throw new UsageError(`${rule} for ${describeValue(field)} must be ${expected}, not ${describeValue(number)}`);
  }
  return entries.length > 0 ? Object.fromEntries(entries.sort(([a], [b]) => (a < b ? -1 : 1))) : undefined;
}

function checkField(rule: string, field: unknown): void {
  if (typeof field === 'string' && field !== '' && !(field in Object.prototype)) return;
  throw new UsageError(`${rule} must name a field, not ${describeValue(field)}`);
}

/** The checked lists, each with its ids, so that the engines of many groups share one. */
const givenIds = new WeakMap<readonly object[], { ids: ReadonlySet<string>; parse: unknown }>();

export const isGiven = ({ given }: RuleOptions, id: string): boolean =>
  given !== undefined && givenIds.get(given)!.ids.has(id);

/** A demand that starts empty has no points yet to hold the given records' length against. Throws a RecordError. */
export function checkLikeGiven(
  { objective, given }: { readonly objective: Objective; readonly given?: readonly Element[] },
  numbers: unknown,
): void {
  if (!given?.[0] || objective.demand?.noun !== 'point') return;
  const [{ length }, expected] = [numbers as number[], (given[0].payload as number[]).length];
  if (length === expected) return;
  const message = `${objective.field} has length ${length}, but the first given record has length ${expected}`;
  throw new RecordError('invalid-payload', message);
}

function readGiven<Payload>(objective: Objective<Payload>, given: unknown): readonly Element<Payload>[] | undefined {
  if (given === undefined) return undefined;
  if (!Array.isArray(given)) throw new UsageError(`given must be a list of records, not ${describeValue(given)}`);
  // eslint-disable-next-line @typescript-eslint/unbound-method -- It only tells whether the objective reads alike.
  const { parse } = objective;
  if (givenIds.get(given)?.parse === parse) return given as Element<Payload>[];
  const byId = new Map<string, Element<Payload>>();
  for (const [index, record] of (given as (Record<string, unknown> | null)[]).entries()) {
    try {
      const payload = record?.[objective.field] ?? record?.payload;
      const element = readElement(objective, record?.id ?? `given ${index + 1}`, 0, payload);
      if (byId.has(element.id)) throw new RecordError('invalid-id', `the id ${describeValue(element.id)} is taken`);
      checkLikeGiven({ objective, given: [byId.values().next().value ?? element] }, element.payload);
      byId.set(element.id, element);
    } catch (error) {
      if (!(error instanceof RecordError)) throw error;
      throw new UsageError(`given record ${index + 1}: ${error.message}`, { cause: error });
    }
  }
  const checked = Object.freeze([...byId.values()]);
  givenIds.set(checked, { ids: new Set(byId.keys()), parse });
  return checked.length > 0 ? checked : undefined;
}

/** Each rule, checked. One that asks for nothing is undefined. */
export function readRules<Payload>(
  options: RuleOptions & { objective: Objective<Payload> },
): Omit<RuleOptions, 'given'> & { given?: readonly Element<Payload>[] } {
  for (const key in options) {
    // Passing over a misspelt rule would give an answer that breaks it.
    const meant = RULES.find((rule) => rule !== key && rule.toLowerCase() === key.toLowerCase().replace(/[-_]/g, ''));
    if (meant) throw new UsageError(`there is no option ${describeValue(key)}; write ${meant}`);
  }
  if (options.targetPer !== undefined) checkField('targetPer', options.targetPer);
  return {
    atLeast: readByField('atLeast', options.atLeast, COUNT),
    atMost: readByField('atMost', options.atMost, COUNT),
    bonus: readByField('bonus', options.bonus, FACTOR),
    given: readGiven(options.objective, options.given),
  };
}
