import { type Element, isSameVersion } from '../../core/element.js';
import { Engine, type EngineOptions } from '../../core/engine.js';
import { tryOut } from '../../core/errors.js';
import type { Problem } from '../../core/problem.js';
import type { Sample } from '../../core/sample/sample.js';
import { fingerprintOf } from '../../core/state/fingerprint.js';
import type { EngineState } from '../../core/state/types.js';
import { problemOfGroup } from '../../objectives/by-group.js';
import type { Correction } from '../corrections.js';
import { filesOf, withOneSetting } from '../demand/file-settings.js';
import type { SavedGroup } from '../follower/group-state.js';
import type { Context } from '../runtime/context.js';
import type { GroupSetting } from './group-setting.js';
import type { PartitionGoal } from './partition-goal.js';
import type { StoredRows } from './stored-rows.js';

/** A restore of this starts a new epoch. */
function outdated(state: EngineState): EngineState {
  const epoch = { number: 0, target: null, isReviewed: false, ...state.header.epoch, isOutdated: true };
  return { ...state, header: { ...state.header, epoch } };
}

/** Makes one group's engine for its own problem and demand, and holds its state while it is not loaded. */
export class GroupEngine {
  loaded: Engine | undefined;
  /** Without the demand's changes. */
  problem: Problem;
  /** True if the demand has changed since the engine was unloaded, or saved. */
  hasMissedDemand = false;
  private unloaded: EngineState | undefined;

  constructor(
    private readonly context: Context,
    private readonly setting: GroupSetting,
  ) {
    this.problem = this.ownPartOf(setting.goal.problem);
  }

  get sample(): Sample | undefined {
    return this.setting.demand?.samples?.of(this.setting.name);
  }

  create(): void {
    this.loaded = new Engine(this.problemWithDemand, this.options);
  }

  /** Goes on from `unload`, or else from `saved`. Returns how many elements that state had. */
  *load(saved: SavedGroup | undefined): Generator<void, number> {
    const problem = this.problemWithDemand;
    const state = this.unloaded ?? { ...saved!, version: 2, fingerprint: fingerprintOf(problem), proof: undefined };
    this.loaded = yield* Engine.restoreSteps(problem, this.hasMissedDemand ? outdated(state) : state, this.options);
    this.unloaded = undefined;
    this.hasMissedDemand = false;
    return state.elements.length;
  }

  unload(): void {
    this.unloaded = { ...this.loaded!.save(), demand: undefined };
    this.loaded = undefined;
  }

  revise(problem: Problem): void {
    const [{ demand, name }, { targetPer }] = [this.setting, problem];
    const hasNewParts = targetPer !== undefined && targetPer !== this.problem.targetPer;
    this.loaded!.revise((this.problem = this.ownPartOf(problem)));
    // An engine keeps only the field that it asks for, and rows that have this one already will not change for it.
    for (const { entry } of hasNewParts && demand && !this.sample ? demand.rows : [])
      if (entry.fields?.[targetPer!] !== undefined && demand!.rows.entryOf(name, entry.id)) this.followDemand(entry.id);
  }

  /**
   * Like `revise`, for a goal that reads records otherwise. It starts a new epoch with the elements as their rows are read
   * now, and leaves those without a row to the review. Returns the ids of the rows that count no more.
   */
  reread({ problem, reread }: PartitionGoal, rows: StoredRows | undefined): string[] {
    const engine = this.loaded!;
    const [ended, changed]: [string[], Element[]] = [[], []];
    for (const stored of engine.stored()) {
      const element = tryOut(() => reread(stored, rows?.get(stored.id))) ?? 'filtered';
      if (typeof element === 'object' && isSameVersion(element, stored)) continue;
      engine.withdraw(stored.id);
      if (element === 'filtered') ended.push(stored.id);
      else if (element !== 'unknown') changed.push(element);
    }
    this.revise(problem);
    engine.beginReview();
    for (const element of changed) tryOut(() => engine.offerElement(element));
    return ended;
  }

  /** For elements that an earlier release misread. */
  correct(correct: Correction): void {
    const engine = this.loaded!;
    for (const element of engine.stored()) {
      const corrected = correct(element);
      if (corrected) engine.replaceElement(corrected);
      else engine.withdraw(element.id);
    }
  }

  /** The demand's rows have changed for this id. False if that leaves the engine's demand as it was. */
  followDemand(id: string): boolean {
    const { loaded: engine, setting } = this;
    if (!engine) return (this.hasMissedDemand = true);
    if (this.sample) return engine.followSample(id);
    const entry = setting.demand!.rows.entryOf(setting.name, id);
    return entry ? engine.addDemand(entry) : engine.removeDemand(id);
  }

  private get problemWithDemand(): Problem {
    const { problem, setting } = this;
    return setting.demand?.rows.problemOf(setting.name, problem) ?? problem;
  }

  private ownPartOf(problem: Problem): Problem {
    const own = problemOfGroup(problem, this.setting.name);
    return filesOf(this.context.problem) ? withOneSetting(own) : own;
  }

  private get options(): EngineOptions {
    const { clock, memory, rules } = this.context;
    return {
      autoRefresh: false,
      trackChanges: true,
      isScreened: true,
      keepFallback: rules.isChanging || this.setting.demand !== undefined,
      memory,
      now: () => clock.now(),
      sample: this.sample,
    };
  }
}
