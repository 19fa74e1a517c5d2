import type { Element } from '../../core/element.js';
import { isExcluded } from '../../core/state/id-lists.js';
import { DEFAULT_GROUP } from '../../records/fields/mapping.js';
import { refusedIdOf } from '../../records/fields/refused-id.js';
import type { FileInput } from '../input.js';
import type { Run } from '../solve/plan.js';
import { findAnswers } from '../solve/run.js';
import { counted, printable } from '../summary.js';
import { EXCLUDED, judge, type LeftOut, type Verdict } from './verdict.js';

/** Solves the file as `solve` would, and looks out for one id on the way. */
export async function verdictsInFile(run: Run, input: FileInput, id: string, group?: string): Promise<Verdict[]> {
  const found = new Map<string, Element>();
  let unusable: LeftOut | undefined;
  let nameless = 0;
  input.watcher = {
    element: (record) => void (record.element.id === id && found.set(record.group, record.element)),
    invalid(reason, error) {
      if (refusedIdOf(error) === id) unusable = { state: 'unusable', reason, code: error.code };
      else if (refusedIdOf(error) === undefined) nameless++;
    },
  };
  const { answers } = await findAnswers(run, input);
  if (isExcluded(run.problem, id)) return [EXCLUDED];
  if (answers.some(({ solution }) => solution.estimate !== null))
    run.progress.note('the gains and the points are those of a sample of the rows');
  const verdicts = answers.flatMap((answer) => {
    const name = answer.group ?? DEFAULT_GROUP;
    const element = (group ?? name) === name ? found.get(name) : undefined;
    return element ? [{ group: answer.group, ...judge(element, answer) }] : [];
  });
  if (verdicts.length > 0) return verdicts;
  const where = group === undefined ? '' : ` in the group ${printable(group)}`;
  const doubt = nameless > 0 ? `, but ${counted(nameless, 'invalid record')} had no id that could be read` : '';
  return [unusable ?? { state: 'absent', reason: `${input.description.name} has no such id${where}${doubt}` }];
}
