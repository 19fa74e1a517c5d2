// `references: self`, where the input is its own demand.
import { withDemand } from '../../core/demand-table.js';
import type { Assignment, DemandEntry } from '../../core/demand.js';
import type { Objective } from '../../core/objective.js';
import { entryOfElement } from '../../core/sample/self.js';
import type { SplitObjective } from '../../objectives/by-group.js';
import { bandwidthFor } from '../../objectives/facility-location/points.js';
import type { GroupedElement } from '../../records/fields/mapping.js';
import type { Answer } from '../answer/answer.js';
import { loadEmptyDemand } from '../config/demand.js';
import type { Input } from '../input.js';
import { listed, printable } from '../summary.js';
import { withTexts } from './algorithms.js';
import { HeldInput, type Row } from './held-input.js';
import { type Found, maxGroupsOf, type Run, solveGroups } from './plan.js';
import { withoutTwins } from './twins.js';

/** The most rows of a group that are all references. The time grows with their square. */
const MAX_ROWS: Record<string, number> = { radius: 1_000_000, 'facility-location': 20_000 };

/** The default bandwidth comes from all the rows, since one group's may lie on one spot. */
async function emptyFor({ problem, settings }: Run, rows: readonly GroupedElement[]): Promise<Objective> {
  if (settings.similarity !== 'rbf' || settings.bandwidth !== undefined) return problem.objective;
  const bandwidth = bandwidthFor(rows.map(({ element }) => (element as Row).payload));
  return loadEmptyDemand({ ...settings, bandwidth }, {});
}

/** In the order of the entries, which an objective need not keep. */
function assignmentsTo(entries: ReadonlyMap<string, DemandEntry>, { account }: Answer): Assignment[] {
  const byItem = new Map(account.assignments().map((assignment) => [assignment.item, assignment]));
  return [...entries.keys()].map((id) => byItem.get(id)!);
}

/** Such a row is not even similar to itself, so a deduplication would drop it. */
function noteZeros({ problem, settings, progress }: Run, rows: readonly GroupedElement[]): void {
  if (problem.objective.field !== 'vector' || (settings.bandwidth ?? settings.similarity ?? 'cosine') !== 'cosine')
    return;
  const ids = rows.filter(({ element }) => !(element as Row).payload.some(Boolean)).map(({ element }) => element.id);
  if (ids.length > 0)
    progress.note(
      `a vector of zeros is similar to nothing, so none of these is chosen or served: ${listed(ids, printable)}`,
    );
}

async function solveWhole(run: Run, input: HeldInput, rows: readonly GroupedElement[]): Promise<Found> {
  const entries = new Map([...input.groups.keys()].map((group) => [group, new Map<string, DemandEntry>()]));
  for (const { group, element } of rows)
    entries.get(group)!.set(element.id, entryOfElement(run.problem.objective, element));
  noteZeros(run, rows);
  const empty = await emptyFor(run, rows);
  const groups = new Map([...entries].map(([group, own]) => [group, withDemand(empty, [...own.values()])]));
  const objective: SplitObjective = { ...empty, groups };
  const offered = input.only(withoutTwins(rows, groups, run));
  const split = { ...run, problem: { ...run.problem, objective } };
  const found = await solveGroups(split, offered, { keepsRecords: false, whole: input });
  if (run.options.assign === undefined) return found;
  for (const [at, answer] of found.answers.entries())
    answer.assignments = assignmentsTo(entries.get(found.outcomes[at]!.group)!, answer);
  return found;
}

export async function solveSelf(run: Run, given: Input): Promise<Found> {
  const { settings, options } = run;
  const input = new HeldInput(given, maxGroupsOf(run) ?? 1);
  await input.fill(settings.sampleSize ?? MAX_ROWS[settings.objective]!);
  const { outcomes, answers } = await (input.rows
    ? solveWhole(run, input, input.rows)
    : (await import('./sampled.js')).solveSampled(run, input));
  if (options.output === undefined) return { outcomes, answers };
  return { outcomes: await withTexts(outcomes, { pass: (take) => input.reread(take) }), answers };
}
