import type { Problem } from '../../core/problem.js';
import type { ChangelogState } from '../../service/follower/changelog-state.js';
import { savedGoal } from '../../service/follower/manifest.js';
import { InputRules } from '../../service/input-rules.js';
import { retentionWarning } from '../../service/review/range.js';
import { INCOMPLETE_NOTE, isConflictNote } from '../../service/solver/notes.js';
import { latestSolutions } from '../../service/topics/solutions-reader.js';
import type { TopicReport } from '../../service/topics/topics.js';
import { counted } from '../summary.js';
import { type Finding, ok, warning } from './finding.js';
import type { Setup } from './setup.js';

function revisionFindings({ revision: own = 0 }: Problem, state: ChangelogState): Finding[] {
  if (state.manifests.size === 0) return [];
  const saved = Math.max(...[...state.manifests.keys()].map((partition) => savedGoal(state, partition).revision));
  if (own > saved) return [ok(`"run" will take the state from revision ${saved} to ${own}`)];
  return own === saved
    ? []
    : [warning(`the state is at revision ${saved}, whose goal counts in place of revision ${own}'s`)];
}

/** What keeps the answer from following the input's changes. */
export async function changeFindings(
  { log, settings, problem }: Setup,
  { found }: TopicReport,
  state: ChangelogState,
): Promise<Finding[]> {
  const retention = found.input && retentionWarning(new InputRules(settings.input), found.input);
  const solutions = found.solutions ? await latestSolutions(log, found.solutions.name) : [];
  const noted = [isConflictNote, (note: string) => note === INCOMPLETE_NOTE].flatMap((isOfKind) => {
    const notes = solutions.flatMap((solution) => solution.notes.filter(isOfKind));
    return notes.length === 0 ? [] : warning(`in ${counted(notes.length, 'group')}: ${notes[0]}`);
  });
  return [...revisionFindings(problem, state), ...(retention ? [warning(retention)] : []), ...noted];
}
