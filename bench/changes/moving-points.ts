// The library's cost of following customers who come, go and move. It counts CPU time.
import { createRandom, randomBelow } from '../../src/core/search/random.js';
import { Engine, type ProblemOptions, radius } from '../../src/index.js';
import { median, type Row } from '../report.js';

const [POINTS, SITES] = [100_000, 10_000];
/** As in ten seconds of the service at 1,000 changes a second. */
const [CHANGES, CHANGES_PER_REFRESH] = [10_000, 200];

async function cpuMs(work: () => unknown): Promise<number> {
  const before = process.cpuUsage();
  await work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1000;
}

async function followPoints(within: string, goal: Omit<ProblemOptions, 'objective'>): Promise<string> {
  const random = createRandom(1);
  const place = (): number[] => [35 + 15 * random(), 20 * random()];
  const sites = Array.from({ length: SITES }, (_, at) => ({
    id: at,
    weight: 1 + randomBelow(random, 9),
    point: place(),
  }));
  const engine = new Engine({ objective: radius({ references: [], within }), effort: 0, ...goal });
  for (let id = 0; id < POINTS; id++) engine.addDemand({ id, point: place() });
  const review = async (): Promise<void> => {
    await engine.review((offer) => sites.forEach((site) => offer(site)));
    engine.solution();
  };
  await review();

  let [oldest, next] = [0, POINTS];
  const change = (count: number): void => {
    const ids = Array.from({ length: count }, (_, at) => {
      const id = [next, oldest, oldest + randomBelow(random, POINTS - 1)][at % 3]!;
      if (at % 3 === 1) engine.removeDemand(oldest++);
      else engine.addDemand({ id, point: place() });
      if (at % 3 === 0) next++;
      return id;
    });
    if (engine.solution().total !== next - oldest) throw new Error('the total is not that of the demand');
    engine.assignments(ids);
  };
  const singles: number[] = [];
  while (singles.length < 41) singles.push(await cpuMs(() => change(1)));
  const batches: number[] = [];
  while (batches.length < CHANGES / CHANGES_PER_REFRESH) batches.push(await cpuMs(() => change(CHANGES_PER_REFRESH)));
  const perThousand = (1000 * batches.reduce((sum, ms) => sum + ms)) / CHANGES;
  return [
    `one change ${median(singles).toFixed(0)} ms`,
    `1,000 changes ${perThousand.toFixed(0)} ms`,
    `epoch and review ${(await cpuMs(review)).toFixed(0)} ms`,
    `${engine.size} stored`,
  ].join(', ');
}

export async function movingPointRows(): Promise<Row[]> {
  const cases = [
    ['15km', { target: '90%' }],
    ['50km', { target: '100%' }],
    ['50km', { target: '90%' }],
    ['50km', { target: '90%', pinned: [1, 2, 3] }],
    ['50km', { budget: 200 }],
  ] as const;
  const rows: Row[] = [];
  for (const [within, goal] of cases) {
    rows.push({ measure: `within ${within}, ${JSON.stringify(goal)}`, ours: await followPoints(within, goal) });
  }
  return rows;
}
