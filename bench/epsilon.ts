// Draws how ε trades memory against cost: npm run bench:epsilon -- DATA_DIR > docs/images/epsilon.svg
import { coverage, Engine } from '../src/index.js';
import { dataFolderFrom, loadDataset, ordersOf, SCP_OPTIMA, type DatasetName } from './datasets.js';
import { offlineGreedy } from './offline-greedy.js';

const EPSILONS = [0.7, 0.5, 0.4, 0.3, 0.2, 0.1];
const PANEL = { width: 400, height: 300, left: 52, right: 24, top: 36, bottom: 48 };
const folder = dataFolderFrom(process.argv[2], 'npm run bench:epsilon -- DATA_DIR');

/** Both in per cent: of the elements stored, and above the optimum. */
interface Point {
  epsilon: number;
  stored: number;
  excess: number;
}

const mean = (values: number[]): number => values.reduce((sum, value) => sum + value) / values.length;

async function measure(optima: Partial<Record<DatasetName, number>>): Promise<{ points: Point[]; greedy: number }> {
  const objective = coverage();
  const runs: Point[] = [];
  const greedy: number[] = [];
  for (const [name, optimum] of Object.entries(optima)) {
    const elements = await loadDataset(folder, name as DatasetName, objective);
    const target = objective.value(elements);
    const excessOf = (weight: number): number => 100 * (weight / optimum - 1);
    greedy.push(excessOf(offlineGreedy(objective, elements, { target }).weight));
    for (const epsilon of EPSILONS) {
      const engine = new Engine({ objective, target, epsilon });
      for (const element of ordersOf(elements)[0]![1]) engine.offerElement(element);
      const { weight, storedElements } = engine.finish();
      runs.push({ epsilon, stored: (100 * storedElements) / elements.length, excess: excessOf(weight) });
    }
  }
  const points = EPSILONS.map((epsilon) => {
    const own = runs.filter((run) => run.epsilon === epsilon);
    return { epsilon, stored: mean(own.map((run) => run.stored)), excess: mean(own.map((run) => run.excess)) };
  });
  console.error(points);
  return { points, greedy: mean(greedy) };
}

/** Round marks from 0 to just past `largest`. */
function ticksTo(largest: number): number[] {
  const step = [1, 2, 5, 10, 20].find((size) => largest / size <= 6) ?? 50;
  return Array.from({ length: Math.floor(largest / step) + 2 }, (_, index) => index * step);
}

function panel(title: string, { points, greedy }: { points: Point[]; greedy: number }, offset: number): string {
  const { width, height, left, right, top, bottom } = PANEL;
  const across = ticksTo(Math.max(...points.map((point) => point.stored)));
  const up = ticksTo(Math.max(greedy, ...points.map((point) => point.excess)));
  const x = (stored: number): number => Math.round(left + (stored / across.at(-1)!) * (width - left - right));
  const y = (excess: number): number => Math.round(height - bottom - (excess / up.at(-1)!) * (height - top - bottom));
  const text = (atX: number, atY: number, anchor: string, words: string): string =>
    `<text x="${atX}" y="${atY}" text-anchor="${anchor}">${words}</text>`;
  const rule = (excess: number, style: string): string => `<path d="M${left} ${y(excess)}H${width - right}" ${style}/>`;
  const line = points.map(({ stored, excess }) => `${x(stored)},${y(excess)}`).join(' ');
  return [
    `<g transform="translate(${offset})">`,
    `<g font-weight="bold">${text(left, 20, 'start', title)}</g>`,
    ...up.map((tick) => rule(tick, 'stroke="#e3e6ea"') + text(left - 6, y(tick) + 4, 'end', `${tick}%`)),
    ...across.map((tick) => text(x(tick), height - bottom + 16, 'middle', `${tick}%`)),
    text((left + width - right) / 2, height - 10, 'middle', 'elements stored at the end'),
    rule(greedy, 'stroke="#b4531a" stroke-dasharray="5 4"'),
    text(width - right, y(greedy) - 5, 'end', 'offline greedy, holding 100%'),
    `<polyline points="${line}" fill="none" stroke="#1f62c4" stroke-width="2"/>`,
    ...points.map(
      ({ epsilon, stored, excess }, index) =>
        `<circle cx="${x(stored)}" cy="${y(excess)}" r="3.5" fill="#1f62c4"/>` +
        text(x(stored) + 4, y(excess) - 7, 'start', index === 0 ? `ε = ${epsilon}` : `${epsilon}`),
    ),
    '</g>',
  ].join('\n');
}

console.log(`<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${2 * PANEL.width} ${PANEL.height}" font-family="sans-serif" font-size="12" fill="#24292f">
<rect width="100%" height="100%" fill="#fff"/>
${panel('Weight above the optimum: nine scp files, mean', await measure(SCP_OPTIMA), 0)}
${panel('Weight above the optimum: rail507', await measure({ rail507: 174 }), PANEL.width)}
</svg>`);
