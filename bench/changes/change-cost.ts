import { coverage, Engine } from '../../src/index.js';
import { loadDataset, ordersOf } from '../datasets.js';
import type { Row } from '../report.js';

const ANSWERS = 20;
const ROWS_OF_RAIL507 = 507;

/** rail507 is offered in twenty parts, with a full search after each. Counts the elements that answers dropped. */
export async function changeCostRows(dataFolder: string): Promise<Row[]> {
  const objective = coverage();
  const elements = await loadDataset(dataFolder, 'rail507', objective);
  const run = (seed: number, changeCost: number) => {
    const [, shuffled] = ordersOf(elements, seed)[0]!;
    const engine = new Engine({ objective, target: ROWS_OF_RAIL507, changeCost });
    const size = Math.ceil(elements.length / ANSWERS);
    let [dropped, last] = [0, engine.solution()];
    for (let from = 0; from < shuffled.length; from += size) {
      for (const element of shuffled.slice(from, from + size)) engine.offerElement(element);
      const former = last.elements;
      last = engine.finish();
      dropped += former.filter((id) => !last.elements.includes(id)).length;
    }
    if (last.status !== 'met') throw new Error(`rail507 ended ${last.status}`);
    return { dropped, weight: last.weight };
  };
  return [1, 2, 3].map((seed) => {
    const [steady, free] = [run(seed, 0.05), run(seed, 0)];
    return {
      measure: `rail507 with changeCost 0.05, shuffle ${seed}`,
      ours: `${steady.dropped} dropped, weight ${steady.weight}`,
      beside: `with none: ${free.dropped} dropped, weight ${free.weight}`,
      ratio: `${(steady.dropped / free.dropped).toFixed(2)}× and ${(steady.weight / free.weight).toFixed(3)}×`,
    };
  });
}
