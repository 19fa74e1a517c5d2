import { describe, expect } from 'vitest';
import { createRandom, randomBelow } from '../../src/core/search/random.js';
import { readSolutions } from '../support/checker.js';
import { siteStream } from '../support/service-input.js';
import { it } from '../support/service.js';

const COUNT = 160;

const BEST_SCORES = `export default {
  name: 'best-scores',
  field: 'scores',
  monotone: true,
  value: (elements) => [0, 1, 2].reduce((sum, i) => sum + Math.max(0, ...elements.map((e) => e.payload[i])), 0),
};`;

const listOf = (length, draw) => Array.from({ length }, draw);
const items = (random) => ({ items: listOf(6, () => `i${randomBelow(random, 100)}`) });
const numbers = (field, length) => (random) => ({ [field]: listOf(length, random) });

const CASES = [
  {
    name: 'coverage with item values',
    problem: (app) => {
      const rows = listOf(100, (_, item) => `i${item},${1 + (item % 4)}\n`);
      return { objective: 'coverage', target: 200, itemValues: app.file('values.csv', `item,value\n${rows.join('')}`) };
    },
    payload: items,
  },
  {
    name: 'coverage in bicriteria mode',
    problem: () => ({ objective: 'coverage', target: 80, mode: 'bicriteria' }),
    payload: items,
  },
  { name: 'coverage within a budget', problem: () => ({ objective: 'coverage', budget: 40 }), payload: items },
  {
    name: 'coverage with needs',
    problem: (app) => ({
      objective: 'coverage',
      target: 24,
      needs: app.file('order.csv', 'item,count\ni0,7\ni1,8\ni2,9\n'),
    }),
    payload: (random) => ({ items: { [`i${randomBelow(random, 4)}`]: 1 + randomBelow(random, 3) } }),
  },
  {
    name: 'radius',
    problem: (app) => {
      const rows = listOf(25, (_, index) => `${index % 5},${Math.floor(index / 5)}\n`);
      return {
        objective: 'radius',
        target: 22,
        within: '150km',
        references: app.file('points.csv', `lat,lon\n${rows.join('')}`),
      };
    },
    fields: { point: 'lat,lon' },
    payload: (random) => ({ lat: 4 * random(), lon: 4 * random() }),
  },
  {
    name: 'intervals',
    problem: () => ({ objective: 'intervals', target: 20 * 3600 }),
    fields: { interval: 'start,end' },
    payload: (random) => {
      const start = randomBelow(random, 20);
      const [from, to] = [start, start + 4].map((hour) => new Date(Date.UTC(2026, 0, 1, hour)));
      return { start: from, end: to };
    },
  },
  {
    name: 'diverse-coverage',
    problem: () => ({ objective: 'diverse-coverage', lambda: 1, target: 60 }),
    payload: items,
  },
  {
    name: 'cut',
    problem: () => ({ objective: 'cut', target: 120, maximizer: 'derandomized' }),
    payload: (random) => ({ edges: listOf(6, () => `e${randomBelow(random, COUNT)}`) }),
  },
  { name: 'features', problem: () => ({ objective: 'features', target: 20 }), payload: numbers('features', 8) },
  {
    name: 'facility-location',
    problem: (app) => {
      const random = createRandom(7);
      const points = listOf(30, (_, index) => `${JSON.stringify({ id: index, vector: listOf(4, random) })}\n`);
      return { objective: 'facility-location', target: 28.5, references: app.file('points.jsonl', points.join('')) };
    },
    payload: numbers('vector', 4),
  },
  {
    name: 'log-det',
    problem: () => ({ objective: 'log-det', target: 2, bandwidth: 0.5 }),
    payload: numbers('vector', 4),
  },
  {
    name: "a user's module",
    problem: (app) => ({ objective: app.file('best-scores.mjs', BEST_SCORES), target: 2.8 }),
    payload: numbers('scores', 3),
  },
];

/** For the checker: gathers a payload that is spread over several fields. */
const decoderFor =
  (fields = {}) =>
  ({ value }) => {
    const record = JSON.parse(value);
    for (const [field, names] of Object.entries(fields)) record[field] = names.split(',').map((name) => record[name]);
    return record;
  };

describe.concurrent('in the service', () => {
  it.for(CASES)(
    '$name goes on from its changelog after kill -9',
    async ({ problem, fields, payload }, { createApp }) => {
      const app = await createApp({ kafka: { sessionTimeoutMs: 2000 } }, { partitions: 2 });
      await app.configure({ input: { fields }, problem: { ...problem(app), effort: 0.01 } });
      const random = createRandom(1);
      // The second half is cheaper, so the restored engine has to change its answer.
      const records = listOf(COUNT, (_, index) => {
        const weight = (index < COUNT / 2 ? 6 : 1) + randomBelow(random, 5);
        return { id: `e${index}`, weight, ...payload(random) };
      });
      await app.send(records.slice(0, COUNT / 2));
      const first = await app.start();
      await app.drained();
      await first.kill();
      const before = await app.solution();

      await app.send(records.slice(COUNT / 2));
      await app.start();
      const { solutions, deadLetters } = await app.verify({ decode: decoderFor(fields) });
      const after = solutions.get('default')!;
      expect(deadLetters).toEqual([]);
      expect(after.status).toMatch(app.config.problem.mode === 'target' ? /met/ : /met|approximate/);
      if (after.budget === null) expect(after.weight).toBeLessThan(before.weight);
      else expect(after.value).toBeGreaterThan(before.value);
    },
  );

  it('the answer gets cheaper while no input comes', async ({ createApp }) => {
    const app = await createApp({ problem: { objective: 'coverage', target: 301 } });
    // Equal weights leave greedy far from the best. The target needs the last record, so `met` means the input is over.
    const sites = siteStream()(500).map((site) => ({ ...site, weight: 1 }));
    await app.send([...sites, { id: 'last', weight: 1, items: ['its own'] }]);
    await app.start();
    await app.solution(({ status }) => status === 'met');
    const history = (await readSolutions(app.log, app.topics.solutions)).get('default')!;
    const first = history.find(({ status }) => status === 'met')!;
    await app.solution(({ weight }) => weight < first.weight);
    expect((await app.verify()).solutions.get('default')!.weight).toBeLessThan(first.weight);
  });
});
