import { PricePass } from '../../core/bounds/price-pass.js';
import type { Engine } from '../../core/engine.js';
import { runToEnd } from '../../core/search/steps.js';
import type { Input } from '../input.js';

/** Reads the input again until each group's bound has stalled. One reading serves all that have not. */
export async function proveInPasses(
  input: Input,
  engines: ReadonlyMap<string, Engine>,
  show: (text: string) => void,
): Promise<void> {
  for (let round = 1; ; round++) {
    const passes = new Map<string, PricePass>();
    for (const [group, engine] of engines) {
      show(`pricing the stored elements, round ${round}`);
      const prices = engine.proof.wantsPass ? runToEnd(engine.proof.priceSteps()) : undefined;
      if (prices) passes.set(group, new PricePass(engine.problem, prices));
    }
    if (passes.size === 0) return;
    await input.pass(({ group, element }) => passes.get(group)?.count(element));
    for (const [group, pass] of passes) engines.get(group)!.proof.conclude(pass);
  }
}
