// What one pass over a long stream stores under each rule, and how its answer stands to one that had further passes.
import { parseArgs } from 'node:util';
import { createRandom, randomBelow, shuffled } from '../src/core/search/random.js';
import { Engine, type ProblemOptions, radius } from '../src/index.js';

const { values: flags } = parseArgs({
  options: { sites: { type: 'string', default: '200000' }, prove: { type: 'boolean' }, only: { type: 'string' } },
});
const random = createRandom(1);
const regionOf = ([x, y]: readonly number[]): string => `r${Math.floor(5 * x!)}${Math.floor(4 * y!)}`;
/** The west is denser, so that a share of the whole would leave the east out. */
const place = (): number[] => [random() ** 1.5, random()];

const references = Array.from({ length: 1500 }, (_, id) => {
  const point = place();
  return { id, point, region: regionOf(point) };
});
const sites = Array.from({ length: Number(flags.sites) }, (_, id) => {
  // The larger a landlord, the cheaper, so that a limit on each binds.
  const [point, rank] = [place(), random() ** 1.5];
  const weight = Math.round((100 + 100 * random()) * (0.5 + rank));
  const landlord = `l${Math.floor(25 * rank)}`;
  return { id, weight, point, region: regionOf(point), landlord, score: randomBelow(random, 10) };
});
const given = Array.from({ length: 12 }, () => ({ point: place() }));

const target = '90%';
const [atLeast, atMost] = [{ region: 3 }, { landlord: 3 }];
const CASES: Record<string, Omit<ProblemOptions, 'objective'>> = {
  'no rule': { target },
  atLeast: { target, atLeast },
  atMost: { target, atMost },
  targetPer: { target, targetPer: 'region' },
  given: { target, given },
  'all four': { target, atLeast, atMost, targetPer: 'region', given },
  'a budget': { budget: 4000 },
  'a budget, bonus': { budget: 4000, bonus: { score: 1 } },
  'a budget, atLeast, atMost': { budget: 4000, atLeast: { region: 1 }, atMost },
};
const ORDERS = {
  shuffled: shuffled(sites, random),
  'by region': sites.toSorted((a, b) => a.region.localeCompare(b.region)),
  'dearest first': sites.toSorted((a, b) => b.weight - a.weight),
};

const secondsSince = (start: NodeJS.CpuUsage): string => (process.cpuUsage(start).user / 1e6).toFixed(1);
const percent = (count: number): string => `${((100 * count) / sites.length).toFixed(2)}%`;

console.log('| Rules | Order | Most stored | At the end | CPU s of the pass | Status | Weight or value | With prove |');
console.log('|-|-|-|-|-|-|-|-|');
for (const [name, rules] of Object.entries(CASES)) {
  if (flags.only !== undefined && !new RegExp(flags.only).test(name)) continue;
  const problem = { objective: radius({ references, within: 0.08 }), ...rules };
  const scoreOf = ({ weight, value }: { weight: number; value: number }): number => (rules.budget ? value : weight);
  let proved = '';
  if (flags.prove) {
    const engine = new Engine({ ...problem, prove: true });
    await engine.review((offer) => sites.forEach(offer));
    proved = String(scoreOf(engine.finish()));
  }
  for (const [order, records] of Object.entries(ORDERS)) {
    const [engine, start] = [new Engine(problem), process.cpuUsage()];
    let most = 0;
    for (const record of records) if (engine.offer(record)) most = Math.max(most, engine.size);
    const seconds = secondsSince(start);
    const solution = engine.finish();
    const cells = [
      percent(most),
      percent(solution.storedElements),
      seconds,
      solution.status,
      scoreOf(solution),
      proved,
    ];
    console.log(`| ${[name, order, ...cells].join(' | ')} |`);
  }
}
