import type { Problem } from '../../core/problem.js';
import { fingerprintDifferences } from '../../core/state/fingerprint.js';
import { withoutFileSettings } from '../demand/file-settings.js';
import { type Goal, goalOf, problemUnder } from '../goal.js';
import { keepsRows } from '../options.js';
import { demandReading, inputReading, needsRows, type Reading } from '../rules/reading.js';
import { type Reread, rereadUnder } from '../rules/reread.js';
import type { Context } from '../runtime/context.js';

/** One partition's goal, and all that follows from it. A revision makes another. */
export class PartitionGoal {
  readonly problem: Problem;
  readonly reading: Reading;
  readonly demandReading: Reading;
  readonly reread: Reread;
  readonly keepsRows: boolean;

  /** `own` is this member's problem, with the goal's files. A state in format 1 has no goal. */
  constructor(
    private readonly context: Context,
    readonly saved: Goal | undefined,
    private readonly own: Problem,
  ) {
    const { settings = {} } = saved ?? {};
    this.problem = saved ? problemUnder(saved, own) : own;
    this.reading = inputReading(settings, own.objective);
    this.demandReading = demandReading(settings, own.objective);
    this.reread = rereadUnder(this.reading, context);
    this.keepsRows = keepsRows(context.settings) || needsRows(settings);
  }

  isBefore({ revision }: Goal): boolean {
    return revision > (this.saved?.revision ?? -1);
  }

  /** True if that is a later goal with other files or given records, which must be fetched first. */
  lacksFilesOf(goal: Goal): boolean {
    return this.isBefore(goal) && ['files', 'given'].some((key) => goal.settings[key] !== this.saved?.settings[key]);
  }

  /** True if that is a later goal, under which records are read otherwise. */
  readsOtherwiseThan(goal: Goal): boolean {
    const { objective } = this.problem;
    return (
      this.isBefore(goal) &&
      (inputReading(goal.settings, objective).key !== this.reading.key ||
        demandReading(goal.settings, objective).key !== this.demandReading.key)
    );
  }

  /** The next goal, and a phrase for each setting that it changes. */
  revised({ revision, settings }: Goal, own = this.own): { next: PartitionGoal; differences: string[] } {
    const { context, saved } = this;
    const former = (saved ?? goalOf(this.problem)).settings;
    const differences = fingerprintDifferences(withoutFileSettings(former), withoutFileSettings(settings));
    if (settings.files !== former.files) differences.push('the files have changed');
    const isReadAlike = inputReading(settings, own.objective).key === this.reading.key;
    const reread = isReadAlike ? saved : { rereadAt: revision, rereadBefore: saved?.rereadAt };
    const goal = { ...reread, revision, settings };
    return { next: new PartitionGoal(context, goal, own), differences };
  }
}
