// What `solve` says of its input once it has read it all. A solver sees only candidates, so it says what those prove.
import type { Engine } from '../../core/engine.js';
import type { Problem } from '../../core/problem.js';
import { isSelf } from '../../core/sample/self.js';
import type { Steps } from '../../core/search/steps.js';
import type { Solution } from '../../core/solution.js';
import { reachesAll } from '../../core/state/describe.js';
import { traced } from '../../core/state/id-lists.js';
import { Census } from '../../records/census/census.js';
import { noteOnExcluded, notesOnItems } from '../../records/census/notes.js';

const ELEMENTS_PER_STEP = 64;

/** The notes on items, from the stored elements. */
export function* notesOnStored(engine: Engine, solution: Solution): Steps<string[]> {
  const { problem } = engine;
  const { objective } = problem;
  const hasAll = solution.settled && (solution.unreachable !== null || reachesAll(solution, problem));
  // Points have no names to get wrong.
  if (isSelf(objective) || (objective.demand?.noun === 'point' && (!hasAll || solution.unreachable === 0))) return [];
  const census = Census.of(objective, { isGrouped: false, holdsItems: true, isPart: !hasAll });
  if (!census) return [];
  for (const [at, element] of engine.stored().entries()) {
    census.add({ group: '', element });
    if ((at + 1) % ELEMENTS_PER_STEP === 0) yield;
  }
  return notesOnItems(census).map(asSentence);
}

const asSentence = (note: string): string => `${note[0]!.toUpperCase()}${note.slice(1)}.`;

/** The excluded ids that no candidate has had. */
export class UnseenIds {
  private ids: Set<string> | undefined;

  /** `saved` has a 1 for each that is unseen. Without it nothing is known, until the goal is revised. */
  constructor(
    private problem: Problem,
    saved: string | undefined,
  ) {
    if (saved?.length === traced(problem).length)
      this.ids = new Set(traced(problem).filter((_, at) => saved[at] === '1'));
  }

  get saved(): string | undefined {
    const { ids, problem } = this;
    return ids?.size
      ? traced(problem)
          .map((id) => Number(ids.has(id)))
          .join('')
      : undefined;
  }

  get notes(): string[] {
    return this.ids?.size ? [asSentence(noteOnExcluded([...this.ids]))] : [];
  }

  /** Every current record is yet to be offered, at a cold start or in a review. */
  restart(problem: Problem): void {
    this.ids = new Set(traced((this.problem = problem)));
  }

  /** True if it was unseen. */
  see(id: string): boolean {
    return this.ids?.delete(id) === true;
  }
}
