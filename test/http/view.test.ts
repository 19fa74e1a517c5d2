import { expect, test } from 'vitest';
import { viewOf } from '../../src/http/answer/view.js';
import { coverage, cut, Engine, facilityLocation, intervals, radius } from '../../src/index.js';

function answerTo(options, records) {
  const engine = new Engine({ effort: 0, ...options });
  for (const record of records) engine.offer(record);
  const solution = engine.finish();
  return { problem: engine.problem, solution, account: engine.account() };
}

const references = [
  [50, 8],
  [50.1, 8],
  [40, 8],
];
const SITE = [{ id: 's', point: [50, 8] }];
const SET = [{ id: 's', items: ['a', 'b'] }];
const near = (within, more = {}) => radius({ references, within, ...more });

test.each([
  [
    { objective: near('50km'), target: '90%' },
    SITE,
    'serve 90% of the reachable points within 50 km, for the least weight',
  ],
  [
    { objective: near('30mi'), target: '50%', shareOf: 'all' },
    SITE,
    'serve 50% of all points within 30 mi, for the least weight',
  ],
  [
    { objective: near('1500000m'), target: '99.5%' },
    SITE,
    'serve 99.5% of all points within 1,500,000 m, for the least weight',
  ],
  [
    { objective: near(2.5), budget: 3 },
    SITE,
    'serve the most points within a distance of 2.5, for a weight of at most 3',
  ],
  [
    { objective: near('9km', { need: 2 }), target: '100%' },
    SITE,
    'meet 100% of the needs of all points within 9 km, for the least weight',
  ],
  [{ objective: coverage(), target: 1 }, SET, 'cover 1 item, for the least weight'],
  [
    { objective: coverage({ values: new Map([['a', 7]]) }), target: 8 },
    SET,
    'cover items worth 8, for the least weight',
  ],
  [
    { objective: intervals(), target: '80%' },
    [{ id: 's', interval: [0, 5] }],
    'cover 80% of the length, for the least weight',
  ],
  [{ objective: cut(), target: 1200 }, [{ id: 's', edges: ['t'] }], 'cut edges worth 1,200, for the least weight'],
  [
    { objective: facilityLocation({ references }), budget: 1 },
    [{ id: 's', vector: [1, 0] }],
    'represent the points best, for a weight of at most 1',
  ],
])('the question is put in words: %#', (options, records, words) => {
  expect(viewOf(answerTo(options, records)).question).toBe(`Which elements ${words}?`);
});

test('the costliest of the uncovered come first, and a demand that no setting lists is not called whole', () => {
  const values = new Map(Object.entries({ a: 9, b: 1, c: 5 }));
  const { demand } = viewOf(answerTo({ objective: coverage({ values }), target: 9 }, [{ id: 's', items: ['a'] }]));
  expect(demand.worst.map(({ item }) => item)).toEqual(['c', 'b']);
  expect(viewOf(answerTo({ objective: coverage(), target: 1 }, SET)).demand.isWhole).toBe(false);
});

test('among many groups a map is a sample, which keeps the few uncovered points and the true counts', () => {
  const line = Array.from({ length: 1000 }, (_, index) => [index, 0]);
  const answer = answerTo({ objective: radius({ references: line, within: 989 }), target: 900 }, [
    { id: 's', point: [0, 0] },
  ]);
  expect(viewOf(answer).map.points).toHaveLength(1000);
  const { map, demand } = viewOf(answer, 2000);
  expect(map.points).toHaveLength(100);
  expect(map.points.filter(([, , , site]) => site < 0)).toHaveLength(10);
  expect(demand).toMatchObject({ count: 1000, uncovered: 10 });
});
