// What rules add to the invariants, for coverage on JSON records, with plain formulas and none of the engine's code:
// 1. What is stored matches `where`, and has the cheapest of each value of `atLeast`. A bad score is a dead letter.
// 3. No solution breaks `atMost`, a `met` one breaks no rule, and each part's progress is true.
import { isDeepStrictEqual } from 'node:util';
import type { TopicNames } from '../../src/service/options.js';
import { InvariantError, isClose } from './checker-invariant.js';
import * as read from './checker-topics.js';

type Row = Record<string, unknown> & { id: string; weight: number; items: string[] };
type Where = Record<string, unknown[]>;

/** One revision's settings. */
export interface RuledGoal {
  target?: number | `${number}%`;
  budget?: number;
  atLeast?: Record<string, number>;
  atMost?: Record<string, number>;
  bonus?: Record<string, number>;
  targetPer?: string;
  given?: { id: string; items: string[] }[];
  where?: Where;
  demandWhere?: Where;
}

export interface RulesOptions {
  topics: TopicNames;
  /** By revision. */
  goals: readonly RuledGoal[];
  groupBy?: string;
  /** Every record that a topic ever held, once the members are at rest. Events must keep their content. */
  history: (topic: string) => Promise<read.TopicRecord[]>;
}

interface Version extends read.TopicRecord {
  row: Row;
  /** When the next record of its key came. */
  endedAt: number;
}

const isAt = (a: { partition: number; offset: number }, b: typeof a) =>
  a.partition === b.partition && a.offset === b.offset;
const sum = <One>(some: readonly One[], of: (one: One) => number) => some.reduce((all, one) => all + of(one), 0);
const matches = (row: Row, where: Where = {}) => Object.entries(where).every(([key, any]) => any.includes(row[key]));
const hasScores = (row: Row, { bonus = {} }: RuledGoal) => Object.keys(bonus).every((key) => Number(row[key]) >= 0);
const counts = (row: Row, goal: RuledGoal) => matches(row, goal.where) && hasScores(row, goal);
const valuesOf = (rows: readonly Row[], field: string) => [...new Set(rows.flatMap((row) => row[field] ?? []))];
const having = (rows: readonly Row[], field: string, value: unknown) => rows.filter((row) => row[field] === value);

function versionsIn(records: readonly read.TopicRecord[]): Version[] {
  return records.flatMap((record, at) => {
    if (!record.value) return [];
    const next = record.key && records.slice(at + 1).find(({ key }) => key?.equals(record.key!));
    const row = { ...JSON.parse(`${record.value}`), ...(record.key && { id: `${record.key}` }) };
    return [{ ...record, row, endedAt: next?.timestamp ?? Infinity }];
  });
}

/** How these rows stand to each rule, in the shape of a solution's `rules`. `known` have the values that count. */
function progressOf(goal: RuledGoal, chosen: readonly Row[], known: readonly Row[], demand: Row[] | undefined) {
  const covered = new Set([...chosen, ...(goal.given ?? [])].flatMap(({ items }) => items));
  const served = (some: Row[]) => some.filter(({ id }) => covered.has(id)).length;
  const bonus = sum(Object.entries(goal.bonus ?? {}), ([key, by]) => by * sum(chosen, (row) => Number(row[key])));
  const share = parseFloat(`${goal.target}`) / 100;
  const counted = (rule: 'atLeast' | 'atMost', among: readonly Row[]) =>
    Object.entries(goal[rule] ?? {}).flatMap(([field, asked]) =>
      valuesOf(among, field).map((value) => {
        const reached = having(chosen, field, value).length;
        return { rule, value, reached, met: rule === 'atLeast' ? reached >= asked : reached <= asked };
      }),
    );
  const shares = (goal.targetPer ? valuesOf(demand!, goal.targetPer) : []).map((value) => {
    const part = having(demand!, goal.targetPer!, value);
    return { rule: 'targetPer', value, reached: served(part), met: served(part) >= share * part.length - 1e-9 };
  });
  const value = (demand ? served(demand) : covered.size) + bonus;
  const target = typeof goal.target === 'string' ? Math.ceil(share * demand!.length - 1e-9) : (goal.target ?? 0);
  const parts = [...counted('atLeast', known), ...counted('atMost', chosen), ...shares];
  return { value, parts, isMet: value >= target - 1e-9 && parts.every(({ met }) => met) };
}

interface Moment {
  goal: RuledGoal;
  solution: read.TopicSolution;
  stored: Version[];
  /** The group's versions that count under the goal. */
  versions: Version[];
  demand: Row[] | undefined;
}

function faultOf({ goal, solution, stored, versions, demand }: Moment, before: Moment | undefined) {
  const rowsOf = (some: Version[]) => some.map(({ row }) => row);
  const stray = stored.find((one) => !counts(one.row, goal) || (solution.stable && one.endedAt < solution.asOf!));
  if (stray) return `it stores ${stray.row.id}, which does not count`;
  if (demand?.some((row) => !matches(row, goal.demandWhere))) return 'it serves a demand that does not count';
  const chosen = rowsOf(stored).filter(({ id }) => solution.elements.includes(id));
  if (chosen.length !== solution.elements.length) return 'it has an element that is not stored';

  // A row that stays is known once it is accounted for, and its value from the first solution that lists it.
  const wasListed = (row: Row) =>
    before?.goal === goal &&
    before.solution.rules?.some((one) => one.rule === 'atLeast' && row[one.field!] === one.value);
  const known = versions.filter(
    ({ row, timestamp, endedAt }) =>
      endedAt === Infinity &&
      ((solution.stable && timestamp < solution.asOf!) || (timestamp < (before?.solution.asOf ?? 0) && wasListed(row))),
  );
  const { value, parts, isMet } = progressOf(goal, chosen, rowsOf([...stored, ...known]), demand);
  if (!isClose(value, solution.value)) return `it claims value ${solution.value}, but has ${value}`;
  if (sum(chosen, ({ weight }) => weight) > (goal.budget ?? Infinity)) return 'it is over the budget';
  if (parts.some(({ rule, met }) => rule === 'atMost' && !met)) return 'it breaks atMost';
  if (solution.status === 'met' && !isMet) return `it is met, with ${JSON.stringify(parts)} and value ${value}`;
  const isSaid = (part: (typeof parts)[number]) =>
    solution.rules?.some(({ rule, value, reached, met }) => isDeepStrictEqual({ rule, value, reached, met }, part));
  const unsaid = parts.find((part) => !isSaid(part));
  return unsaid && `it does not say ${JSON.stringify(unsaid)}, but ${JSON.stringify(solution.rules)}`;
}

/** For a group's last solution. */
function finalFaultOf({ goal, solution, stored, versions, demand }: Moment) {
  const lasting = versions.filter(({ endedAt }) => endedAt === Infinity);
  const current = [...new Map(lasting.map(({ row }) => [row.id, row])).values()];
  if (!solution.stable || !solution.settled) return 'it never came to rest';
  const gone = solution.rules?.find(
    ({ rule, field, value }) => rule === 'atLeast' && value !== null && having(current, field!, value).length === 0,
  );
  if (gone) return `it asks for ${gone.value}, which no current row has`;
  for (const [field, count] of Object.entries(goal.atLeast ?? {})) {
    for (const value of valuesOf(current, field)) {
      const cheapest = (rows: Row[]) =>
        `${having(rows, field, value)
          .map(({ weight }) => weight)
          .sort((a, b) => a - b)
          .slice(0, count)}`;
      if (cheapest(stored.map(({ row }) => row)) !== cheapest(current))
        return `of ${value} it stores [${cheapest(stored.map(({ row }) => row))}], not [${cheapest(current)}]`;
    }
  }
  const lacksField = solution.rules?.some(({ value, met }) => value === null && !met);
  const isSure = !goal.atMost && !goal.budget && !lacksField && current.length > 0 && demand?.length !== 0;
  const canBeMet = isSure && progressOf(goal, current, current, demand).isMet;
  return canBeMet && solution.status !== 'met' && 'it is not met, though all the rows together would be';
}

/** Throws an InvariantError. Returns every solution's status and revision. */
export async function checkRules({ topics, goals, groupBy, history }: RulesOptions) {
  const input = versionsIn(await history(topics.input));
  const wanted = topics.demand ? versionsIn(await history(topics.demand)) : undefined;
  const [changelog, solutions] = [await history(topics.changelog), read.solutionsIn(await history(topics.solutions))];
  const groupOf = ({ row }: Version) => (groupBy ? String(row[groupBy]) : 'default');
  const fail = (invariant: 1 | 3, { goal, solution }: Moment, detail: string) =>
    new InvariantError(
      invariant,
      `group ${solution.group}, solution ${solution.sequence}, ${JSON.stringify(goal)}: ${detail}`,
    );
  const last = new Map<string, Moment>();
  const moments: Moment[] = [];
  for (const partition of new Set(changelog.map((record) => record.partition))) {
    for (const state of read.savedStates(changelog.filter((record) => record.partition === partition))) {
      const goal = goals[state.revisions.get(partition) ?? 0]!;
      for (const [group, { header, elements }] of state.groups) {
        const [before, solution] = [last.get(group), solutions.get(group)?.[header!.sequence - 1]];
        if (!solution || solution === before?.solution) continue;
        const own = input.filter((one) => groupOf(one) === group);
        const stored = elements.map(({ id, source }) =>
          own.find((one) => (source ? isAt(one, source) : one.row.id === id))!,
        );
        const demand = wanted && state.demand.map(({ source }) => wanted.find((one) => isAt(one, source))!.row);
        const moment = { goal, solution, stored, versions: own.filter(({ row }) => counts(row, goal)), demand };
        const fault = faultOf(moment, before);
        if (fault) throw fail(3, moment, fault);
        last.set(group, moment);
        moments.push(moment);
      }
    }
  }

  const goal = goals.at(-1)!;
  const lasting = (some: Version[]) => some.filter(({ endedAt }) => endedAt === Infinity);
  const idsOf = (rows: Row[]) => rows.map(({ id }) => id).sort();
  const due = lasting(wanted ?? []).flatMap(({ row }) => (matches(row, goal.demandWhere) ? [row] : []));
  for (const moment of last.values()) {
    const fault = moment.goal === goal ? finalFaultOf(moment) : undefined;
    if (fault) throw fail(1, moment, fault);
    if (moment.goal !== goal && !isDeepStrictEqual(moment.goal, goal)) throw fail(1, moment, 'it is of a former goal');
    if (`${idsOf(moment.demand ?? [])}` !== `${idsOf(due)}`) throw fail(1, moment, `its demand is not ${idsOf(due)}`);
  }
  const stray = lasting(input).find((one) => counts(one.row, goal) && !last.has(groupOf(one)));
  if (stray) throw new InvariantError(1, `group ${groupOf(stray)} has rows and no solution`);

  const letters = (await history(topics.dlq)).map(({ headers }) => {
    const number = (name: string) => Number(`${headers.find(({ key }) => key === `__streams.errors.${name}`)!.value}`);
    return input.find((one) => isAt(one, { partition: number('partition'), offset: number('offset') }))!;
  });
  const isBad = ({ row }: Version, under: RuledGoal) => matches(row, under.where) && !hasScores(row, under);
  const unreported = lasting(input).find((one) => isBad(one, goal) && !letters.includes(one));
  if (unreported) throw new InvariantError(1, `${unreported.row.id} has a bad score, and no dead letter`);
  const sound = letters.find((one) => !goals.some((under) => isBad(one, under)));
  if (sound) throw new InvariantError(1, `${sound.row.id} is sound, but is a dead letter`);
  return moments.map(({ goal, solution }) => ({ goal, solution }));
}
