import type { MemberStatus, Monitor, PublishedSolution } from '../service/monitor.js';
import { JSON_TYPE, type Reply, text } from './reply.js';

const byName = new Intl.Collator('en', { numeric: true }).compare;

export const RESTORING = text(503, 'This member is still restoring.', { 'retry-after': '1' });

/** Until the restore ends, a member may hold solutions that were replaced long ago. */
export function isRestoring({ phase }: MemberStatus): boolean {
  return phase === 'starting' || phase === 'restoring';
}

export function sortedSolutions(monitor: Monitor): PublishedSolution[] {
  return monitor
    .groups()
    .map((view) => view.solution)
    .sort((a, b) => byName(a.group, b.group));
}

/** All groups' ids together can be too long for one string. */
function* jsonList(solutions: readonly PublishedSolution[]): Generator<string> {
  yield '[';
  for (const [index, solution] of solutions.entries()) yield (index === 0 ? '' : ',\n') + JSON.stringify(solution);
  yield ']\n';
}

export function solutionsReply(monitor: Monitor, group: string | null): Reply {
  if (isRestoring(monitor.status())) return RESTORING;
  const solutions = group === null ? sortedSolutions(monitor) : [monitor.group(group)?.solution ?? []].flat();
  return { status: 200, type: JSON_TYPE, body: jsonList(solutions) };
}
