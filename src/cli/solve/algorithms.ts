import { Batch } from '../../core/batch.js';
import { type CurvePoint, traceCurve } from '../../core/curve.js';
import { Lookouts } from '../../core/curve/lookouts.js';
import { isSameVersion, type Element } from '../../core/element.js';
import { Engine } from '../../core/engine.js';
import { type LastStep, multiPassSteps } from '../../core/paper/multi-pass-cover.js';
import type { Deadline } from '../../core/search/deadline.js';
import type { Searching } from '../../core/search/search.js';
import type { Solution } from '../../core/solution.js';
import { DEFAULT_GROUP } from '../../records/fields/mapping.js';
import type { Input } from '../input.js';
import { Groups } from './groups.js';
import { proveInPasses } from './prove.js';
import type { SearchPhase } from './search-phase.js';
import type { Start } from './survey.js';

export interface Task {
  readonly input: Input;
  /** False for a pipe that nothing has kept. */
  readonly canReread: boolean;
  readonly startOf: (group: string) => Start;
  /** Undefined if the input has no groups. */
  readonly maxGroups: number | undefined;
  /** Each gets a solution, even if it has no element. */
  readonly groupsWithDemand: readonly string[];
  readonly keepsRecords: boolean;
  readonly search: <Result>(work: (phase: SearchPhase) => Promise<Result>) => Promise<Result>;
}

export interface Outcome {
  readonly group: string;
  readonly solution: Solution;
  readonly chosen: readonly Element[];
  /** The chosen records as they were written, if the task keeps them. */
  readonly texts: readonly RecordText[];
  readonly curve?: readonly CurvePoint[];
}

export interface RecordText {
  /** Sorts records into the order of the input. */
  readonly order: number;
  readonly text: string;
}

/** The answer's share of a time limit, where a curve's points get the rest. */
export const SHARE_BESIDE_CURVE = 0.5;

type RecordTexts = Map<string, RecordText>;

function outcomeOf(
  group: string,
  solution: Solution,
  texts: RecordTexts,
  elementOf: (id: string) => Element | undefined,
): Outcome {
  const ids = solution.elements;
  return { group, solution, chosen: ids.map((id) => elementOf(id)!), texts: ids.flatMap((id) => texts.get(id) ?? []) };
}

/** With the pins and the previous answer in first, the one pass is the review that they ask for. */
function startRun({ problem, pins, previous, goals }: Start, { keepsRecords }: Task) {
  const engine = new Engine(problem);
  for (const pin of pins) engine.offerElement(pin);
  const epoch = engine.beginReview();
  engine.startFrom(previous);
  const lookouts = goals && new Lookouts(problem, pins, goals);
  for (const element of previous) lookouts?.offer(element, true);
  // The elements that go in first get their text in the pass, so no screen may turn them down.
  const hasHeadStart = keepsRecords && pins.length + previous.length > 0;
  // A record's text can be had only while it is being read, so it cannot wait for a batch.
  const lookAhead = keepsRecords ? undefined : engine.lookAhead;
  const screen = hasHeadStart || lookAhead ? undefined : (lookouts?.screenWith(engine) ?? engine);
  const offerElement = (element: Element): boolean => {
    const isStored = engine.offerElement(element);
    lookouts?.offer(element, isStored);
    return isStored;
  };
  return {
    engine,
    epoch,
    goals,
    lookouts,
    hasHeadStart,
    screen,
    lookAhead,
    offerElement,
    texts: new Map() as RecordTexts,
  };
}

function* finishRun(
  group: string,
  { engine, goals, lookouts, texts }: ReturnType<typeof startRun>,
  deadline: Deadline,
): Searching<Outcome> {
  // The end of the search drops elements, which other points of a curve may have use for.
  const stored = lookouts ? [...engine.stored(), ...lookouts.stored()] : [];
  const solution = yield* engine.finishSteps(goals ? deadline.part(SHARE_BESIDE_CURVE) : deadline);
  const curve = goals && (yield* traceCurve({ problem: engine.problem, stored, solution }, goals, deadline));
  return { ...outcomeOf(group, solution, texts, (id) => engine.element(id)), curve };
}

export async function solveInOnePass(task: Task): Promise<Outcome[]> {
  const groups = new Groups(task.maxGroups ?? 1, (group) => startRun(task.startOf(group), task));
  for (const group of task.groupsWithDemand) groups.of(group);
  const batch = new Batch();
  let order = 0;
  const startedAt = performance.now();
  await task.input.pass(
    ({ group, element }, original) => {
      const run = groups.of(group);
      if (run.lookAhead) return batch.offer(run, element);
      const { engine, texts, hasHeadStart } = run;
      const isStored = run.offerElement(element);
      const isNew = isStored || (hasHeadStart && engine.has(element.id) && !texts.has(element.id));
      if (!isNew || !task.keepsRecords) return;
      texts.set(element.id, { order: order++, text: original() });
      if (texts.size <= 2 * engine.stats().storedElements) return;
      for (const id of texts.keys()) if (!engine.has(id)) texts.delete(id);
    },
    (group) => groups.get(group)?.screen,
  );
  batch.flush();
  for (const { engine, epoch } of groups.values()) engine.endReview(epoch);
  const reading = { input: task.input, readingMs: task.canReread ? performance.now() - startedAt : undefined };
  const engines = new Map([...groups].map(([group, { engine }]) => [group, engine]));
  const { hasReread, outcomes } = await task.search(async (phase) => {
    // Greedy is owed whatever the time limit, so it comes before the clock starts.
    for (const engine of engines.values()) engine.refresh();
    const hasReread = await proveInPasses(reading, engines, phase);
    return { hasReread, outcomes: await phase.run([...groups].map((run) => finishRun.bind(undefined, ...run))) };
  });
  return task.keepsRecords && hasReread ? withTexts(outcomes, task.input) : outcomes;
}

/** Reads the chosen records again, where their texts were not kept as they came in. */
export async function withTexts(outcomes: readonly Outcome[], input: Pick<Input, 'pass'>): Promise<Outcome[]> {
  const wanted = new Map(
    outcomes.map(({ group, chosen }) => [
      group,
      { missing: new Map(chosen.map((one) => [one.id, one])), texts: [] as RecordText[] },
    ]),
  );
  let order = 0;
  await input.pass(({ group, element }, original) => {
    const { missing, texts } = wanted.get(group) ?? {};
    const chosen = missing?.get(element.id);
    if (!chosen || !isSameVersion(chosen, element)) return;
    missing!.delete(element.id);
    texts!.push({ order: order++, text: original() });
  });
  return outcomes.map((outcome) => ({ ...outcome, texts: wanted.get(outcome.group)!.texts }));
}

/** All groups share each reading of the input. */
export async function solveInManyPasses(task: Task): Promise<Outcome[]> {
  const runs = new Groups(task.maxGroups ?? 1, (group) => {
    const steps = multiPassSteps(task.startOf(group).problem);
    return { steps, step: steps.next(), texts: new Map() as RecordTexts, stored: new Map<string, Element>() };
  });
  for (const group of task.groupsWithDemand) runs.of(group);
  if (task.maxGroups === undefined) runs.of(DEFAULT_GROUP);
  else await task.input.pass(({ group }) => void runs.of(group));

  while ([...runs.values()].some(({ step }) => !step.done)) {
    let order = 0;
    await task.input.pass(({ group, element }, original) => {
      const { step, stored, texts } = runs.of(group);
      order++;
      if (step.done || !step.value(element)) return;
      stored.set(element.id, element);
      if (task.keepsRecords) texts.set(element.id, { order, text: original() });
    });
    for (const run of runs.values()) if (!run.step.done) run.step = run.steps.next();
  }
  const solutions = await task.search((phase) =>
    phase.run([...runs.values()].map(({ step }) => step.value as LastStep)),
  );
  return [...runs].map(([group, { texts, stored }], at) =>
    outcomeOf(group, solutions[at]!, texts, (id) => stored.get(id)),
  );
}
