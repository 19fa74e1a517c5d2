import type { Element } from '../../core/element.js';
import { DEFAULT_GROUP } from '../../records/fields/mapping.js';
import { refusedIdOf } from '../../records/fields/refused-id.js';
import { describeMismatch } from '../../records/fields/where.js';
import type { FileInput } from '../input.js';
import type { Run } from '../solve/plan.js';
import { findAnswers } from '../solve/run.js';
import { counted, printable } from '../summary.js';
import { barredBy, judge, type LeftOut, type Verdict } from './verdict.js';

/** Solves the file as `solve` would, and looks out for one id on the way. */
export async function verdictsInFile(run: Run, input: FileInput, id: string, group?: string): Promise<Verdict[]> {
  const found = new Map<string, Element>();
  let leftOut: LeftOut | undefined;
  let nameless = 0;
  input.watcher = {
    element: (record) => void (record.element.id === id && found.set(record.group, record.element)),
    filtered(other, mismatch) {
      if (other === id) leftOut = { state: 'filtered', reason: describeMismatch(mismatch) };
    },
    invalid(reason, error) {
      if (refusedIdOf(error) === id) leftOut = { state: 'unusable', reason, code: error.code };
      else if (refusedIdOf(error) === undefined) nameless++;
    },
  };
  const { answers } = await findAnswers(run, input);
  if (answers.some(({ solution }) => solution.estimate !== null))
    run.progress.note('the gains and the points are those of a sample of the rows');
  const barred = barredBy(run.problem, id);
  if (barred && !(barred.given && run.problem.givenByGroup)) return [barred];
  const verdicts = answers.flatMap((answer): Verdict[] => {
    const name = answer.group ?? DEFAULT_GROUP;
    if ((group ?? name) !== name) return [];
    const [element, given] = [found.get(name), barredBy(answer.problem, id)];
    if (given) return [{ group: answer.group, ...given }];
    return element ? [{ group: answer.group, ...judge(element, answer) }] : [];
  });
  if (verdicts.length > 0) return verdicts;
  const where = group === undefined ? '' : ` in the group ${printable(group)}`;
  const doubt = nameless > 0 ? `, but ${counted(nameless, 'invalid record')} had no id that could be read` : '';
  return [leftOut ?? { state: 'absent', reason: `${input.description.name} has no such id${where}${doubt}` }];
}
