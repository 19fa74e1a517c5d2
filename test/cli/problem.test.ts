import { expect, it } from 'vitest';
import { problemOptions } from '../../src/cli/config/problem-options.js';
import { loadProblem } from '../../src/cli/config/problem.js';
import { readElement } from '../../src/core/element.js';
import { scratchFolder } from './folder.js';

const file = scratchFolder();

async function valueOf(settings, payloads, side?) {
  const { objective } = await loadProblem(problemOptions.parse({ target: 1, ...settings }), side);
  return objective.value(payloads.map((payload, id) => readElement(objective, id, 1, payload)));
}

const coverageWith = (table) =>
  valueOf({ objective: 'coverage', itemValues: file('values', table) }, [['007', 'b', 'c']]);

it.each([
  'item,value\n007,2.5\nb,10',
  'zip;people\r\n007;2,5\r\nb;10\r\n',
  'Value,note,Item\n2.5,,007\n10,,b',
  '007,2.5\nb,10',
  'b,10\n007,2.5',
  '{"007": 2.5, "b": 10}',
  '{\n  "007": 2.5,\n  "b": 10\n}',
  '{"item":"007","value":2.5}\n{"item":"b","value":10}',
  '[["007", 2.5], ["b", 10]]',
])('reads the item values %j', async (table) => expect(await coverageWith(table)).toBe(13.5));

it.each([
  ['item,value\na,-1', /line 2: the value of "a" must be a number ≥ 0/],
  ['item,value\na,1\na,2', /line 3: "a" is worth both 1 and 2/],
  ['a,b,c\nx,1,2', /no column "item"/],
  ['item,value\n', /is empty/],
])('refuses the item values %j', (table, message) => expect(coverageWith(table)).rejects.toThrow(message));

const facilityWith = (points, side?) =>
  valueOf({ objective: 'facility-location', similarity: 'dot', references: file('points', points) }, [[1, 10]], side);

it.each([
  ['1,2\n3,4'],
  ['id,x,y\n7,1,2\n8,3,4'],
  ['north,1,2\nsouth,3,4'],
  ['[1,2]\n[3,4]'],
  ['[[1,2],[3,4]]'],
  ['{"vector":[1,2]}\n{"vector":[3,4]}', { payload: 'embedding' }],
  ['{"embedding":[1,2]}\n{"embedding":[3,4]}', { payload: 'embedding' }],
  ['zip,lat,lon\n9,1,2\n9,3,4', { payload: 'lat,lon' }],
])('reads the reference points %j', async (points, side = {}) => expect(await facilityWith(points, side)).toBe(64));

it('names a reference point of another length', () =>
  expect(facilityWith('[1,2]\n[3]')).rejects.toThrow(/line 2: .*has 1/));

it("passes on each objective's settings", async () => {
  expect(await valueOf({ objective: 'features', cap: 2 }, [[5, 1]])).toBe(3);
  expect(await valueOf({ objective: 'features', concave: 'log1p' }, [[5]])).toBeCloseTo(Math.log(6));
  expect(await valueOf({ objective: 'diverse-coverage', lambda: 0.75 }, [['a'], ['a']])).toBe(0.25);
  const logDet = await valueOf({ objective: 'log-det', sigma: 0.5, bandwidth: 1e-3 }, [[1], [1.1]]);
  expect(logDet).toBeCloseTo(Math.log(5));
});

it('says why a module cannot be loaded', async () => {
  await expect(valueOf({ objective: file('absent.mjs') }, [])).rejects.toThrow(/absent.mjs: no such file/);
  await expect(valueOf({ objective: file('bad.mjs', 'throw new Error("oops")') }, [])).rejects.toThrow(
    /bad.mjs: Error: oops/,
  );
});
