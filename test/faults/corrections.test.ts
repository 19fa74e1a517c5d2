// State that the real 8c16965 saved under settings that it misread.
import { beforeAll, expect } from 'vitest';
import { buildCommit, commandOf } from '../compatibility/release/build.js';
import { expireRecords } from '../support/service-outsider.js';
import { it, messageOf, type Application } from '../support/service.js';

let released: { main: string };
beforeAll(async () => void (released = { main: commandOf(await buildCommit('8c16965')) }));

/** The release's settled solution of a group, once it has stopped. */
async function runRelease(app: Application, group = 'default') {
  const member = await app.start(released);
  await app.recovered();
  return app.lastOf(member, group);
}

async function expectMigrated(app: Application, former, expected: object, group = 'default') {
  const member = await app.start();
  const solution = await app.solution(({ sequence, settled }) => sequence > former.sequence && settled, group);
  expect(solution).toMatchObject(expected);
  await member.until('a review is counted', () => member.metric('streamcover_review_duration_seconds_count'));
  await app.drained();
  await member.stop();

  // It happens once, and the release can no longer spoil the state.
  const next = await app.start();
  await app.drained();
  expect((await next.stop()).stderr).not.toContain('misread');
  expect((await (await app.spawn(released)).exited).stderr).toContain('another problem');
}

// At this latitude 0.06° of longitude is 3.3 km, and with the two swapped it is 6.7 km.
const PLACES = [
  ['west', 10.64],
  ['middle', 10.7],
  ['east', 10.76],
] as const;

it.concurrent.for([false, true])(
  'points with x first are turned round (the input is gone: %s)',
  async (isGone, { createApp }) => {
    const app = await createApp({ input: { fields: { point: 'POINT_X,POINT_Y' } } });
    const references = app.file(
      'people.csv',
      `id,POINT_X,POINT_Y\n${PLACES.map((place) => `${place},59.9`).join('\n')}`,
    );
    await app.configure({ problem: { objective: 'radius', references, within: '4km', target: 3, effort: 0 } });
    await app.send(PLACES.map(([id, x]) => ({ id, POINT_X: x, POINT_Y: 59.9 })));
    const former = await runRelease(app);
    expect(former.weight).toBe(3);
    if (!isGone) return expectMigrated(app, former, { elements: ['middle'], value: 3 });

    await expireRecords(app, app.topics.input);
    await app.start();
    expect(await app.solution(({ sequence }) => sequence > former.sequence)).toMatchObject({
      elements: ['middle'],
      value: 3,
    });
  },
);

it.concurrent('references are split by group, under a bound', async ({ createApp }) => {
  const app = await createApp(
    { input: { mode: 'table', groupBy: 'brand' }, topics: { partitions: 2 } },
    { partitions: 2 },
  );
  const references = app.file('people.csv', 'id,brand,x,y\np,red,0,0\nq,blue,10,0\nr,blue,11,0\ns,red,1,0\n');
  await app.configure({ problem: { objective: 'radius', references, within: 2, target: 2, effort: 0, prove: true } });
  await app.sendRows([['cheap', { brand: 'red', weight: 1, point: [10, 0] }]]);
  const member = await app.start(released);
  await app.solution(({ gap }) => gap === 0, 'red');
  await app.sendRows([['dear', { brand: 'red', weight: 900, point: [0, 0] }]]);
  await app.recovered();
  const former = await app.lastOf(member, 'red');
  expect(former).toMatchObject({ elements: ['cheap'], storedElements: 1 });
  await expectMigrated(app, former, { status: 'met', elements: ['dear'], total: 2 }, 'red');
  expect(await app.solution(undefined, 'blue')).toMatchObject({ status: 'short' });
});

it.concurrent("facility-location's references are weighed", async ({ createApp }) => {
  const app = await createApp();
  const rows = [
    [1, 0],
    [1, 0],
    [0, 1],
  ].map((vector, index) => JSON.stringify({ vector, value: index === 2 ? 5 : 1 }));
  const references = app.file('points.jsonl', rows.join('\n'));
  await app.configure({ problem: { objective: 'facility-location', references, budget: 1, effort: 0 } });
  await app.send([
    { id: 'many', vector: [1, 0] },
    { id: 'worthy', vector: [0, 1] },
  ]);
  const former = await runRelease(app);
  expect(former.elements).toEqual(['many']);
  await expectMigrated(app, former, { elements: ['worthy'], value: 5 });
});

it.concurrent('decimal keys get a note, and their digits once their scale is given', async ({ createApp }) => {
  const problem = { objective: 'coverage', target: 2, effort: 0 };
  const app = await createApp({ input: { mode: 'table', decimals: 2 }, problem });
  const row = (id, items) => ({
    key: Buffer.from(JSON.stringify({ id })),
    value: messageOf({ op: 'c', before: null, after: { id, weight: 'AfQ=', items }, source: {} }).value,
  });
  await app.sendKeyed([row('AQ==', ['a']), row('Ag==', ['b'])]);
  expect((await runRelease(app)).elements).toEqual(['AQ==', 'Ag==']);

  const member = await app.start();
  await app.solution(({ notes }) => notes.some((note) => note.includes('input.decimals')));
  const former = await app.lastOf(member);
  await app.configure({ input: { decimals: { id: 0, weight: 2 } } });
  await app.start();
  const solution = await app.solution(({ sequence, settled }) => sequence > former.sequence && settled);
  expect(solution).toMatchObject({ elements: ['1', '2'], weight: 10, notes: [] });
});
