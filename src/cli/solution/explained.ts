import { curveUpToGoal } from '../../core/curve.js';
import { withShareOf } from '../../core/state/share.js';
import type { PublishedSolution } from '../../service/monitor.js';
import { type Answer, type CurveAsked, curveAsked } from '../answer/answer.js';
import { checkDestinations, filesIn, streamForSummary } from '../answer/destinations.js';
import { explainedFields, explainedLines } from '../answer/explain.js';
import { checkAnswerFlags, writeAnswerFiles } from '../answer/files.js';
import { loadProblemOf } from '../config/problem.js';
import type { AnswerFlags } from '../flags/answer.js';
import type { Service } from './connect.js';
import { describePublished } from './describe.js';
import { type LiveAnswer, LiveState } from './live.js';

const PARTIAL_DEMAND =
  'the service knows only the items of the elements that it stores, so more may be uncovered than are listed. ' +
  'It knows them all if the target is a share, or if a demand or problem.needs names them';

function withCurve(answer: LiveAnswer, asked: CurveAsked | undefined): Answer<PublishedSolution> {
  if (!asked) return answer;
  const { stored, solution } = answer;
  const problem = answer.problem.share === undefined ? answer.problem : withShareOf(answer.problem, stored);
  return { ...answer, curve: curveUpToGoal({ problem, stored, solution }, asked.levels) };
}

/** Does what the flags ask, as `solve` does. `readLatest` is called once they have been checked. */
export async function showExplained(
  service: Service,
  flags: AnswerFlags & { config: string; group?: string },
  readLatest: () => Promise<{ solutions: PublishedSolution[]; warnings: string[] }>,
): Promise<void> {
  const { config } = service;
  checkDestinations(flags, [['the file of --config', flags.config], ...filesIn(config)]);
  const problem = await loadProblemOf(config);
  checkAnswerFlags(flags, problem);

  const { solutions, warnings } = await readLatest();
  const live = await LiveState.read(service, problem, flags.group);
  const answers = (await live.answersFor(solutions)).map((answer) => withCurve(answer, curveAsked(flags, problem)));
  const listsItems = flags.explain || (flags.assign ?? flags.report) !== undefined;
  if (listsItems && answers.some(({ isWhole }) => !isWhole)) {
    warnings.push(PARTIAL_DEMAND);
    process.stderr.write(`note: ${PARTIAL_DEMAND}\n`);
  }
  await writeAnswerFiles(answers, flags, { title: config.applicationId, filters: live.filters, warnings });
  for (const answer of answers) {
    const text = flags.json
      ? JSON.stringify({ ...answer.solution, ...explainedFields(answer, flags) })
      : describePublished(answer.solution, {
          isGrouped: answer.group !== undefined,
          more: explainedLines(answer, flags),
        });
    streamForSummary(flags).write(`${text}\n`);
  }
}
