import type { PublishedSolution } from '../../service/monitor.js';
import { describeSolution, listed, printable } from '../summary.js';

function idsLine(label: string, ids: readonly string[], except: readonly string[]): string[] {
  const excepted = new Set(except);
  const changed = ids.filter((id) => !excepted.has(id));
  return changed.length === 0 ? [] : [`  ${label} ${listed(changed, printable)}`];
}

/** Worked out here, since a solution's own lists may be absent, or refer to one that compaction has removed. */
function changeLines({ elements }: PublishedSolution, previous: PublishedSolution): string[] {
  return [...idsLine('added: ', elements, previous.elements), ...idsLine('removed:', previous.elements, elements)];
}

function describeStability({ stable, asOf }: PublishedSolution): string[] {
  const read = asOf === null ? '' : ` the input up to ${new Date(asOf).toISOString()}`;
  if (stable) return [`  stable: it accounts for${read || ' the input'}, and the search is done`];
  // A member of an earlier release does not say.
  if (stable === null) return [];
  return [
    `  not stable yet: ${read ? `it accounts for${read}, but a better answer may follow` : 'the first backlog is still being read'}`,
  ];
}

interface Context {
  readonly isGrouped: boolean;
  /** The one of its group that was printed last. */
  readonly previous?: PublishedSolution;
  /** Further lines, to end with. */
  readonly more?: readonly string[];
}

/** A published solution for a person. */
export function describePublished(solution: PublishedSolution, { isGrouped, previous, more = [] }: Context): string {
  const { sequence, group, timestamp, settled, limited } = solution;
  const title = `solution ${sequence}${isGrouped ? ` of group ${printable(group)}` : ''}`;
  return [
    `${title}, at ${new Date(timestamp).toISOString()}`,
    describeSolution(solution),
    ...(previous ? changeLines(solution, previous) : []),
    ...describeStability(solution),
    // The summary already speaks of a limit.
    ...(settled || limited
      ? []
      : ['  not settled: the answer is true, but a better one may exist until a review has read all the input again']),
    ...more,
    '',
  ].join('\n');
}
