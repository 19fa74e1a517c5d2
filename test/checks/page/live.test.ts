import { parse } from 'csv-parse/sync';
import { expect } from 'vitest';
import { API, startProxy } from '../../integration/kafka/proxy.js';
import { it, messageOf } from '../../support/service.js';
import { downloaded, eventually, listedIds, rowsOf, stateOf, textOf, useBrowser } from './browser.js';

const open = useBrowser();

const MARKUP_GROUP = '</option><svg onload=alert(1)>&amp; #1';
const MARKUP_IDS = ['<img src=x onerror=alert(1)>', '</td><script>alert(2)</script>', '=1+1', "'=1+1", 'Zürich, "HB"'];

it("a real member's page follows the stream, and shows markup as text", async ({ createApp }) => {
  const app = await createApp({ input: { groupBy: 'region' }, problem: { objective: 'coverage', target: 5 } });
  const member = await app.start();
  const page = await open(member.url);
  await stateOf(page).toBe('empty');

  await app.send([{ id: 'no items', region: 'north' }]);
  await textOf(page, '#banner').toContain('could not use 1 record.');

  await app.send([{ id: 'costly', weight: 90, items: [1, 2, 3, 4, 5], region: 'north' }]);
  await listedIds(page).toEqual(['costly']);
  await app.send([{ id: 'cheap', weight: 7, items: [1, 2, 3, 4, 5], region: 'north' }]);
  await listedIds(page).toEqual(['cheap']);
  expect(await page.textContent('#status')).toBe('target met');
  await eventually(() => page.getAttribute('#weight-chart', 'aria-label')).toBe('The weight went from 90 to 7.');
  expect(await page.locator('#guesses tr').count()).toBeGreaterThan(0);

  await app.send(MARKUP_IDS.map((id, item) => ({ id, weight: 2.5, items: [item], region: MARKUP_GROUP })));
  await page.getByRole('link', { name: MARKUP_GROUP }).click();
  await listedIds(page).toEqual(MARKUP_IDS);
  expect(await page.locator('#elements td *, #group *, #groups a *').count()).toBe(0);
  await page.reload();
  await listedIds(page).toEqual(MARKUP_IDS);

  await page.fill('#search', '<SCRIPT');
  await listedIds(page).toEqual([MARKUP_IDS[1]]);
  await textOf(page, '#chosen-count').toBe('1 of 5 elements');

  const csv = await downloaded(page, 'Download CSV');
  expect(csv.name).toMatch(/^[\w-]+\.csv$/);
  const rows = MARKUP_IDS.map((id) => ({ id: id.replace(/^'?=/, "'$&"), weight: '2.5' }));
  expect(parse(csv.content, { bom: true, columns: true })).toEqual(rows);
  const json = await downloaded(page, 'Download JSON');
  expect(JSON.parse(json.content)).toMatchObject([{ group: MARKUP_GROUP, weight: 12.5, elements: MARKUP_IDS }]);

  await member.kill();
  await stateOf(page).toBe('disconnected');
});

/** A response to JoinGroup: no throttle, error 14, and no generation, protocol, leader, id or members. */
const COORDINATOR_IS_LOADING = Buffer.from('00000000' + '000e' + 'ffffffff' + '0000'.repeat(3) + '00000000', 'hex');
const TOWNS = 'id,lat,lon\nBonn,50.73,7.10\nKöln,50.94,6.96\nBerlin,52.52,13.40\nPotsdam,52.39,13.06\nUlm,48.40,9.99\n';

async function depotsApp(createApp) {
  const app = await createApp({ input: { mode: 'table' } });
  const problem = { objective: 'radius', references: app.file('towns.csv', TOWNS), within: '50km', shareOf: 'all' };
  await app.configure({ problem: { ...problem, target: '80%' } });
  await app.sendRows([
    ['west', { id: 'west', point: [50.8, 7] }],
    ['east', { id: 'east', point: [52.5, 13.3] }],
  ]);
  return { app, problem };
}

it("the map and the question are those of the state, whatever the member's settings", async ({ createApp }) => {
  const { app, problem } = await depotsApp(createApp);
  const page = await open((await app.start()).url);
  await rowsOf(page, '#uncovered').toEqual([['Ulm', '1', '1']]);
  expect(await page.textContent('#problem')).toContain('serve 80% of all points within 50 km');
  expect(await page.getAttribute('#map', 'aria-label')).toBe(
    'A map of 2 chosen elements and 5 points, with 1 uncovered.',
  );
  await page.getByRole('button', { name: 'west' }).click();
  await textOf(page, '#map-readout').toBe('west is chosen, and serves 2 points.');

  await app.stable();
  await app.sendRows([['south', { id: 'south', point: [48.4, 10] }]]);
  await app.configure({ problem: { ...problem, target: '100%', revision: 1 } });
  await app.start();
  await textOf(page, '#problem').toContain('serve 100% of all points within 50 km');
  await textOf(page, '#uncovered').toBe('Every point is covered.');
  await textOf(page, '#changes').toContain('Added south');
});

it('the map follows a customer who moves on the topic of the demand', async ({ createApp }) => {
  const app = await createApp();
  const topic = `${app.id}-demand`;
  await app.configure({
    demand: { topic },
    problem: { objective: 'radius', within: '50km', target: '100%', shareOf: 'all' },
  });
  await app.log.createTopic({ name: topic, partitions: 1, config: {} });
  const settle = (id, point) =>
    app.log.append([{ ...messageOf({ point }), key: Buffer.from(id), topic, partition: 0 }]);
  await settle('ada', [50, 7]);
  await app.send([
    { id: 'west', point: [50, 7] },
    { id: 'east', point: [52, 13] },
  ]);
  const page = await open((await app.start()).url);
  await listedIds(page).toEqual(['west']);
  await page.hover('#map');
  await textOf(page, '#map-readout').toBe('west is chosen, and serves 1 point.');

  await settle('ada', [48, 10]);
  await page.locator('#uncovered').getByRole('button', { name: 'ada' }).click();
  await textOf(page, '#map-readout').toBe('ada is uncovered.');
  await settle('ada', [52.1, 13]);
  await textOf(page, '#map-readout').toBe('ada is served by east, 11.12 km away.');
  // No figure of the solution changes with this move.
  await settle('ada', [52.2, 13]);
  await textOf(page, '#map-readout').toBe('ada is served by east, 22.24 km away.');
});

it('a member that has yet to join, or whose broker hangs, does not call its answer live', async ({ createApp }) => {
  const { app } = await depotsApp(createApp);
  const first = await app.start();
  await app.solution(({ status }) => status === 'met');
  await first.stop();
  await app.sendRows([['west', null]]);

  const proxy = await startProxy();
  proxy.answer[API.joinGroup] = () => COORDINATOR_IS_LOADING;
  await app.configure({ kafka: { brokers: proxy.brokers } });
  const member = await app.spawn();
  await member.until('it serves the page', async () => (await member.status('/')) === 200);
  const page = await open(member.url);
  await stateOf(page).toBe('joining');
  await textOf(page, '#elements').toContain('west');
  expect(await member.status('/readyz')).toBe(503);
  expect(await page.innerText('#heading')).toMatch(/as of [^]*\d\d:\d\d:\d\d\s+This may be out of date/);
  expect(await page.textContent('#lag')).toBe('unknown');

  proxy.answer[API.joinGroup] = undefined;
  await listedIds(page).toEqual(['east']);
  await stateOf(page).toBe('live');

  proxy.stalled = true;
  await textOf(page, '#stale').toContain('Kafka has not answered for');
  expect([await page.textContent('#connection'), await page.textContent('#lag')]).toEqual(['Waiting', 'unknown']);
});
