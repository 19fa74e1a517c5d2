import type { Element } from '../../core/element.js';
import { Engine } from '../../core/engine.js';
import { multiPassCover } from '../../core/paper/multi-pass-cover.js';
import type { Problem } from '../../core/problem.js';
import type { Solution } from '../../core/solution.js';
import { DEFAULT_GROUP } from '../../records/fields/mapping.js';
import type { Input } from '../input.js';
import { Groups } from './groups.js';

export interface Task {
  readonly input: Input;
  readonly problemOf: (group: string) => Problem;
  /** Undefined if the input has no groups. */
  readonly maxGroups: number | undefined;
  readonly keepsRecords: boolean;
  /** Called when the reading is over and the search begins. */
  readonly onSearch: () => void;
}

export interface Outcome {
  readonly group: string;
  readonly solution: Solution;
  /** The chosen records as they were written, if the task keeps them. */
  readonly texts: readonly RecordText[];
}

export interface RecordText {
  /** Sorts records into the order of the input. */
  readonly order: number;
  readonly text: string;
}

type RecordTexts = Map<string, RecordText>;

function outcomeOf(group: string, solution: Solution, texts: RecordTexts): Outcome {
  return { group, solution, texts: solution.elements.flatMap((id) => texts.get(id) ?? []) };
}

export async function solveInOnePass(task: Task): Promise<Outcome[]> {
  const groups = new Groups(task.maxGroups ?? 1, (group) => ({
    engine: new Engine(task.problemOf(group)),
    texts: new Map() as RecordTexts,
  }));
  let order = 0;
  await task.input.pass(
    ({ group, element }, original) => {
      const { engine, texts } = groups.of(group);
      if (!engine.offerElement(element) || !task.keepsRecords) return;
      texts.set(element.id, { order: order++, text: original() });
      if (texts.size <= 2 * engine.stats().storedElements) return;
      for (const id of texts.keys()) if (!engine.has(id)) texts.delete(id);
    },
    (group) => groups.get(group)?.engine,
  );
  task.onSearch();
  return [...groups].map(([group, { engine, texts }]) => outcomeOf(group, engine.finish(), texts));
}

/** One group's run of MULTI-PASS-COVER, held at each pass so that all groups can share one reading of the input. */
class PausedRun {
  readonly texts: RecordTexts = new Map();
  solution: Solution | undefined;
  /** Set while it waits for a pass. */
  offer: ((element: Element) => boolean) | undefined;
  private resume = (): void => undefined;
  private onPause = (): void => undefined;
  private ended: Promise<void> | undefined;

  constructor(private readonly problem: Problem) {}

  /** Starts it, or ends its pass. Resolves once it wants another pass or has its solution. */
  async advance(): Promise<void> {
    const paused = new Promise<void>((resolve) => (this.onPause = resolve));
    this.offer = undefined;
    this.resume();
    this.ended ??= this.run();
    await Promise.race([paused, this.ended]);
  }

  private async run(): Promise<void> {
    this.solution = await multiPassCover(this.problem, (offer) => {
      this.offer = offer;
      this.onPause();
      return new Promise((resolve) => (this.resume = resolve));
    });
  }
}

export async function solveInManyPasses(task: Task): Promise<Outcome[]> {
  const runs = new Groups(task.maxGroups ?? 1, (group) => new PausedRun(task.problemOf(group)));
  if (task.maxGroups === undefined) runs.of(DEFAULT_GROUP);
  else await task.input.pass(({ group }) => void runs.of(group));

  for (let live = [...runs.values()]; ;) {
    for (const run of live) await run.advance();
    live = live.filter((run) => run.offer);
    if (live.length === 0) break;
    let order = 0;
    await task.input.pass(({ group, element }, original) => {
      const run = runs.of(group);
      order++;
      if (run.offer?.(element) && task.keepsRecords) run.texts.set(element.id, { order, text: original() });
    });
  }
  return [...runs].map(([group, run]) => outcomeOf(group, run.solution!, run.texts));
}
