import { PricePass } from '../../core/bounds/price-pass.js';
import type { Engine } from '../../core/engine.js';
import { runToEnd } from '../../core/search/steps.js';
import type { Input } from '../input.js';
import { amount, counted } from '../summary.js';

function describeProgress(engines: ReadonlyMap<string, Engine>): string {
  if (engines.size > 1) return `${counted(engines.size, 'group')} left`;
  const [engine] = engines.values();
  const { limit } = engine!.proof.bound;
  if (limit === undefined) return 'no bound yet';
  return `the optimum ${engine!.problem.budget === undefined ? 'weighs at least' : 'is worth at most'} ${amount(limit)}`;
}

/** Reads the input again until each group's bound has stalled. One reading serves all that have not. */
export async function proveInPasses(
  input: Input,
  all: ReadonlyMap<string, Engine>,
  show: (text: string) => void,
): Promise<void> {
  for (let round = 1; ; round++) {
    const engines = new Map([...all].filter(([, engine]) => engine.proof.wantsPass));
    if (engines.size === 0) return;
    show(`proving, round ${round}: ${describeProgress(engines)}`);
    const passes = new Map<string, PricePass>();
    for (const [group, { problem, proof }] of engines)
      passes.set(group, new PricePass(problem, runToEnd(proof.priceSteps())!));
    await input.pass(({ group, element }) => passes.get(group)?.count(element));
    for (const [group, pass] of passes) engines.get(group)!.proof.conclude(pass);
  }
}
