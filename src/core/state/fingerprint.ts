import { digestOfRows } from '../hash.js';
import type { Objective } from '../objective.js';
import type { Problem } from '../problem.js';
import { labelOf } from '../rules/demand-fields.js';
import { RULES } from '../rules/options.js';

/** The settings that a saved state depends on. */
export type Fingerprint = Readonly<Record<string, string>>;

/** The part of a problem that a higher `revision` may change. */
export const REVISABLE = ['target', 'shareOf', 'budget', 'epsilon', 'bound', 'pinned', 'excluded', ...RULES] as const;

/** The settings that tell an objective's demand, which a higher `revision` may change too. */
export const DEMAND_SETTINGS = ['references', 'values', 'needs', 'wanted'].map((key) => `objective.${key}`);

export function withoutDemand(fingerprint: Fingerprint): Fingerprint {
  return Object.fromEntries(Object.entries(fingerprint).filter(([key]) => !DEMAND_SETTINGS.includes(key)));
}

/** Unlike the fingerprint, which earlier releases must still know, it ignores the order of reference points. */
export const demandDigestOf = (objective: Objective): string | undefined => objective.demand?.table?.digest?.();

const digests = new WeakMap<object, string>();

/** It is made once for each owner. */
function digestFor(owner: object, rows: () => unknown[]): string {
  if (!digests.has(owner)) digests.set(owner, digestOfRows(rows()));
  return digests.get(owner)!;
}

function rulesOf({ atLeast, atMost, bonus, targetPer, given, givenByGroup }: Problem) {
  const all = givenByGroup ?? given;
  const rows = (): unknown[] =>
    [...(givenByGroup ?? [['', given] as const])].flatMap(([group, own]) => own?.map((one) => [group, one]) ?? []);
  const [least, most, factors] = [atLeast, atMost, bonus].map((rule) => rule && JSON.stringify(rule));
  return { atLeast: least, atMost: most, targetPer, bonus: factors, given: all && digestFor(all, rows) };
}

/** Which part of `targetPer` each of the first entries is in. The settings do not tell that. */
export function partsDigestOf({ objective, targetPer }: Problem): string | undefined {
  const table = objective.demand?.table;
  const ids = targetPer === undefined ? undefined : table?.records?.().keys();
  return ids && digestOfRows([...ids].map((id) => [id, labelOf(table!, { id }, targetPer!)]));
}

export function fingerprintOf(problem: Problem): Fingerprint {
  const { objective, share, shareOf, budget, epsilon, bound, mode } = problem;
  const target = share === undefined ? problem.target : `${share}%`;
  const [pinned, excluded] = [problem.pinned, problem.excluded].map((ids) => ids && JSON.stringify(ids));
  // γ decides which guesses were dropped, and only a non-monotone objective runs the maximizer.
  const maximizer = objective.monotone ? undefined : problem.maximizer;
  const entries = [
    ...Object.entries({ objective: objective.name, target, shareOf, budget, epsilon, bound }),
    ...Object.entries({ mode, maximizer, pinned, excluded, ...rulesOf(problem) }),
    ...Object.entries(objective.settings ?? {}).map(([key, value]) => [`objective.${key}`, value] as const),
  ];
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined).map(([key, v]) => [key, String(v)]));
}

/** Its revisable part, and the rest. */
export function splitFingerprint(fingerprint: Fingerprint): { goal: Fingerprint; fixed: Fingerprint } {
  const part = (isGoal: boolean): Fingerprint =>
    Object.fromEntries(Object.entries(fingerprint).filter(([key]) => REVISABLE.some((one) => one === key) === isGoal));
  return { goal: part(true), fixed: part(false) };
}

const shown = (value = 'not set'): string => (value.length > 200 ? `${value.slice(0, 200)}…` : value);

/** One phrase for each setting that differs, such as "target was 200 and is now 300". */
export function fingerprintDifferences(saved: Fingerprint, current: Fingerprint): string[] {
  return [...new Set([...Object.keys(saved), ...Object.keys(current)])]
    .filter((key) => saved[key] !== current[key])
    .map((key) => `${key} was ${shown(saved[key])} and is now ${shown(current[key])}`);
}
