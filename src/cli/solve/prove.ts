import type { Engine } from '../../core/engine.js';
import { ProofPass, runPasses } from '../../core/review.js';
import type { Input } from '../input.js';
import { amount, counted } from '../summary.js';

function describeBound({ proof, problem }: Engine): string {
  const { limit } = proof.bound;
  if (limit === undefined) return 'no bound yet';
  return `the optimum ${problem.budget === undefined ? 'weighs at least' : 'is worth at most'} ${amount(limit)}`;
}

/** Reads the input again until each group's bound has stalled. One reading serves all that have not. */
export async function proveInPasses(
  input: Input,
  all: ReadonlyMap<string, Engine>,
  show: (text: string) => void,
): Promise<void> {
  const [first] = all.values();
  let progress = '';
  await runPasses([...all.keys()], first?.problem ?? {}, {
    begin(group) {
      const engine = all.get(group)!;
      if (!engine.proof.wantsPass) return undefined;
      progress = describeBound(engine);
      return new ProofPass(engine);
    },
    read(passes, round) {
      show(`proving, round ${round}: ${passes.size > 1 ? `${counted(passes.size, 'group')} left` : progress}`);
      return input.pass(({ group, element }) => passes.get(group)?.see(element));
    },
  });
}
