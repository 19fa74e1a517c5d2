import { expect, inject } from 'vitest';
import { rangesOf, readRanges } from '../../../src/service/topics/read-ranges.js';
import { it } from '../../support/service.js';

const SITES = 'Zip;Rent;Serves;Region\n00501;9;1|2|3|4;north\n"{b}";2,5;1|2;north\n1234567890123456789;3;3|4;north\n';
const ANSWER = { status: 'met', weight: 5.5, elements: expect.arrayContaining(['{b}', '1234567890123456789']) };
const problem = { objective: 'coverage', target: 4 };

async function recordsOf(app) {
  const found = [];
  for await (const { records } of readRanges(app.log, await rangesOf(app.log, app.topics.input))) {
    while (records.next()) found.push(records.record());
  }
  return found;
}

it('creates the topic and sends Avro that the service reads, under its own field names', async ({ createApp }) => {
  const input = { fields: { id: 'site.zip', weight: 'monthly rent', items: 'site.serves' }, groupBy: 'region' };
  const app = await createApp({ problem, input, schemaRegistry: { url: inject('registryUrl') } }, { partitions: 0 });
  const flags = ['--avro', '--id', 'zip', '--weight', 'rent', '--items', 'serves'];
  const result = await app.run('produce', app.file('sites.csv', SITES), ...flags);
  expect(result).toMatchObject({ code: 0, stdout: `sent 3 records to ${app.topics.input}\n` });
  expect(result.stderr).toMatch(/^read 3 elements with 4 distinct items in .*: id from column "Zip", weight from/);
  expect((await recordsOf(app)).map(({ value }) => value[0])).toEqual([0, 0, 0]);
  await app.start();
  expect(await app.solution(({ weight }) => weight === 5.5, 'north')).toMatchObject(ANSWER);
});

it('sends JSON that solve reads from the topic, passing over a bad record', async ({ createApp }) => {
  const input = { fields: { id: 'zip', weight: 'rent', items: 'serves' }, idFromKey: true };
  const app = await createApp({ problem, input }, { partitions: 3 });
  expect((await app.run('produce', app.file('sites.csv', SITES))).code).toBe(0);
  await app.send(['not JSON']);
  const { code, stdout, stderr } = await app.run('solve', '--algorithm', 'multi-pass', '--json');
  expect([code, JSON.parse(stdout)]).toMatchObject([0, { ...ANSWER, skipped: 1 }]);
  expect(stderr).toMatch(/partition 0, offset \d/);
  const proved = JSON.parse((await app.run('solve', '--prove', '--json')).stdout);
  expect(proved).toMatchObject({ ...ANSWER, skipped: 1, gap: 0, storedElements: 2 });
});

it('sends JSON Lines as they are, no faster than the rate', async ({ createApp }) => {
  const app = await createApp({ problem });
  const lines = [0, 1, 2, 3, 4].map((digit) => `{"id":123456789012345678${digit}, "items":[1], "other":1.50}`);
  await app.run('produce', app.file('sites.jsonl', lines.join('\n')), '--rate', '5');
  const records = await recordsOf(app);
  expect(records.map(({ value }) => value.toString())).toEqual(lines);
  expect(records[4].timestamp - records[1].timestamp).toBeGreaterThan(150);
});

it('sends whole elements from a long table, and nothing if its rows disagree', async ({ createApp }) => {
  const app = await createApp({ problem });
  const pairs = 'id,weight,items,town,seen\na,2,x,Oslo,1\nb,1,x,,2\na,2,y,Oslo,3\n';
  const refused = await app.run('produce', app.file('unlike.csv', `${pairs}b,5,z,,4\n`));
  expect(refused).toMatchObject({ code: 2, stderr: expect.stringMatching(/line 5: .*--repeats/) });
  await app.run('produce', app.file('pairs.csv', pairs));
  const sent = (await recordsOf(app)).map(({ value }) => JSON.parse(value.toString()));
  expect(sent.sort((a, b) => b.weight - a.weight)).toEqual([
    { id: 'a', weight: 2, items: ['x', 'y'], town: 'Oslo' },
    { id: 'b', weight: 1, items: ['x'], town: null, seen: 2 },
  ]);
});

it('names the line of a record that the topic cannot hold', async ({ createApp }) => {
  const app = await createApp({ problem }, { partitions: 0 });
  await app.log.createTopic({ name: app.topics.input, partitions: 1, config: { 'max.message.bytes': '2000' } });
  const path = app.file('baskets.txt', `a b\n${'x'.repeat(3000)}\n`);
  const result = await app.run('produce', path, '--format', 'baskets');
  expect(result).toMatchObject({ code: 2, stderr: expect.stringMatching(/line 2: .*max.message.bytes/) });
});

it.for(['JSON', 'Avro'])(
  'sends GeoJSON points to fields that have the longitude first, in %s',
  async (format, { createApp }) => {
    const app = await createApp({ schemaRegistry: { url: inject('registryUrl') } });
    const references = app.file('towns.csv', 'lat,lon\n59.913,10.752\n');
    await app.configure({
      problem: { objective: 'radius', target: 1, within: '1km', references },
      input: { fields: { point: 'at.x,at.y' } },
    });
    const flags = format === 'Avro' ? ['--avro'] : [];
    const feature = (name, weight, coordinates) => ({
      type: 'Feature',
      properties: { name, weight, floors: 2 },
      geometry: { type: 'Point', coordinates },
    });
    const features = [feature('oslo', 5, [10.751, 59.912]), feature('mirrored', 1, [59.912, 10.751])];
    const path = app.file('sites.geojson', JSON.stringify({ type: 'FeatureCollection', features }));
    const { stderr } = await app.run('produce', path, '--id', 'name', '--point', 'geometry', ...flags);
    expect(stderr).toContain('note: the field "floors" is not used');
    await app.start();
    expect(await app.solution(({ status }) => status === 'met')).toMatchObject({ elements: ['oslo'] });
    await app.send([{ id: 'harbour', weight: 2, at: { x: 10.753, y: 59.911, wkb: 'AQ==', srid: null } }]);
    expect(await app.solution(({ weight }) => weight === 2)).toMatchObject({ elements: ['harbour'] });
  },
);
