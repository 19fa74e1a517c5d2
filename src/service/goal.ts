// The settings that a higher revision may change. They are part of the state, so that every member goes by the same.
import type { Problem, ProblemOptions } from '../core/problem.js';
import { resolveProblem } from '../core/resolve-problem.js';
import { RULES } from '../core/rules/options.js';
import { type Fingerprint, fingerprintOf, splitFingerprint } from '../core/state/fingerprint.js';
import type { Filters, WhereOption } from '../records/fields/where.js';
import { filesDigestOf, fileSettingsIn, filesOf, withoutFileSettings } from './demand/file-settings.js';

export interface Goal {
  readonly revision: number;
  readonly settings: Fingerprint;
  /** In the changelog: the last revision that changed how the input is read, and the last before that. */
  readonly rereadAt?: number;
  readonly rereadBefore?: number;
}

const FILTERED = ['input', 'demand'] as const;
const WHERE_KEYS = FILTERED.map((section) => `${section}.where`);
const JSON_KEYS = ['budget', 'epsilon', 'bound', 'pinned', 'excluded', 'atLeast', 'atMost', 'bonus'];

/** The same text, whatever order the fields and their values were written in. */
function whereSetting(where: WhereOption): string {
  const texts = (field: string): string[] => [where[field]].flat().map((value) => String(value ?? ''));
  const fields = Object.keys(where).sort();
  return JSON.stringify(Object.fromEntries(fields.map((field) => [field, [...new Set(texts(field))].sort()])));
}

export function whereFingerprint(filters: Filters): Fingerprint {
  return Object.fromEntries(
    FILTERED.flatMap((section) => {
      const { where = {} } = filters[section] ?? {};
      return Object.keys(where).length > 0 ? [[`${section}.where`, whereSetting(where)]] : [];
    }),
  );
}

export const whereIn = (settings: Fingerprint, section: (typeof FILTERED)[number]): WhereOption | undefined =>
  (JSON.parse(settings[`${section}.where`] ?? 'null') as WhereOption | null) ?? undefined;

export const filtersIn = (settings: Fingerprint): Filters =>
  Object.fromEntries(FILTERED.map((section) => [section, { where: whereIn(settings, section) }]));

export const hasRulesIn = (settings: Fingerprint): boolean => [...RULES, ...WHERE_KEYS].some((key) => key in settings);

/** The goal, with this problem's files as a part of it. */
export function goalWithFiles({ revision, settings }: Goal, problem: Problem): Goal {
  const { rows } = filesOf(problem)!;
  const files = { ...fileSettingsIn(fingerprintOf(problem)), files: filesDigestOf(problem), ...(rows && { rows }) };
  return { revision, settings: { ...settings, ...files } };
}

/** A manifest's revisable settings, and the rest. */
export function splitSettings(fingerprint: Fingerprint): { goal: Fingerprint; fixed: Fingerprint } {
  const { goal, fixed } = splitFingerprint(fingerprint);
  const part = (isWhere: boolean): Fingerprint =>
    Object.fromEntries(Object.entries(fixed).filter(([key]) => WHERE_KEYS.includes(key) === isWhere));
  return { goal: { ...goal, ...part(true) }, fixed: part(false) };
}

export function goalOf(problem: Problem, filters: Filters = {}): Goal {
  const settings = { ...splitFingerprint(fingerprintOf(problem)).goal, ...whereFingerprint(filters) };
  return { revision: problem.revision ?? 0, settings };
}

const revised = new WeakMap<Goal, { own: Problem; problem: Problem }>();

/** A member's problem under the state's goal, which counts whatever the member's own settings say. `own` has its files. */
export function problemUnder(goal: Goal, own: Problem): Problem {
  const { revision, settings } = goal;
  const [asked, owned] = [splitFingerprint(withoutFileSettings(settings)).goal, goalOf(own).settings];
  if (Object.keys({ ...asked, ...owned }).every((key) => asked[key] === owned[key])) return own;
  const known = revised.get(goal);
  if (known?.own.objective === own.objective && known.own.given === own.given) return known.problem;
  const parsed = Object.fromEntries(JSON_KEYS.map((key) => [key, settings[key] && JSON.parse(settings[key])]));
  const target = settings.target?.endsWith('%') === false ? Number(settings.target) : settings.target;
  const { shareOf, targetPer } = settings;
  const given = settings.given === undefined && { given: undefined, givenByGroup: undefined };
  const options = { ...own, ...parsed, share: undefined, shareOf, revision, target, targetPer, ...given };
  const problem = resolveProblem(options as ProblemOptions);
  revised.set(goal, { own, problem });
  return problem;
}
