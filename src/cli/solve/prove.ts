import type { Engine } from '../../core/engine.js';
import { ProofPass, runPasses } from '../../core/review.js';
import type { Input } from '../input.js';
import { amount, counted } from '../summary.js';
import type { SearchPhase } from './search-phase.js';

/** The passes get this share of a time limit, and the search the rest. */
const SHARE_OF_TIME = 0.5;

function describeBound({ proof, problem }: Engine): string {
  const { limit } = proof.bound;
  if (limit === undefined) return 'no bound yet';
  return `the optimum ${problem.budget === undefined ? 'weighs at least' : 'is worth at most'} ${amount(limit)}`;
}

/**
 * Reads the input again until each group's bound has stalled. One reading serves all that have not. A time limit asks
 * for that too, for the elements that it fetches, where it has room, and so does an answer that `atMost` leaves short.
 * `readingMs` is undefined for an input that is gone.
 * True if the input was read.
 */
export async function proveInPasses(
  { input, readingMs }: { input: Input; readingMs: number | undefined },
  all: ReadonlyMap<string, Engine>,
  phase: SearchPhase,
): Promise<boolean> {
  const deadline = phase.deadline.part(SHARE_OF_TIME);
  let [passes, passMs, readAt] = [0, readingMs ?? Infinity, 0];
  let progress = '';
  const isWanted = ({ problem: { objective, mode }, proof }: Engine): boolean => {
    if (deadline.isInterrupted) return false;
    if (proof.isWanted && readingMs !== undefined) return passes === 0 || passMs < deadline.msLeft;
    return deadline.isTimed && mode === 'target' && objective.pricing !== undefined && passMs < deadline.msLeft;
  };
  await runPasses(
    [...all.keys()],
    { prove: true },
    {
      begin(group) {
        const engine = all.get(group)!;
        if (!isWanted(engine) || !engine.proof.mayGainByPass) return undefined;
        progress = describeBound(engine);
        return new ProofPass(engine, true);
      },
      async read(open, round) {
        phase.show(`proving, round ${round}: ${open.size > 1 ? `${counted(open.size, 'group')} left` : progress}`);
        await input.pass(({ group, element }) => open.get(group)?.see(element));
        [passes, passMs, readAt] = [round, deadline.msPassed - readAt, deadline.msPassed];
      },
    },
  );
  return passes > 0;
}
