// `produce --demand`, `solve --config` and `doctor` on a real broker, held to what `solve` makes of the same files.
import kafkajs from 'kafkajs';
import { describe, expect, inject } from 'vitest';
import { debeziumTable } from '../../support/debezium.js';
import { it, messageOf } from '../../support/service.js';

const SITES = 'id,weight,x,y,region\na,1,0,5,n\nb,2,5,0,n\nc,4,9,9,n\nd,1,5,0,s\n';
const SETS = 'id,weight,items\na,1,x|y\nb,1.5,y|z\nc,4,x|z|w\n';
const AMOUNTS = 'id,weight,items,quantity\na,2,y,3\nb,2,y,1\nb,2,w,1\n';
const VECTORS = 'id,weight,vector\na,1,"[1,0]"\nb,1,"[0,1]"\nc,1,"[1,1]"\n';
const RADIUS = { objective: 'radius', within: 1, target: 7 };
const COVERAGE = { objective: 'coverage', budget: 2.5 };

const answersIn = ({ stdout }) =>
  stdout
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line))
    .map(({ group, status, value, weight, elements }) => ({ group, status, value, weight, ids: elements.toSorted() }));

async function withDemand(createApp, settings, demand = {}) {
  const app = await createApp({ schemaRegistry: { url: inject('registryUrl') } });
  const topic = `${app.id}-demand`;
  await app.configure({ ...settings, demand: { topic, ...demand } });
  const send = (messages, partition = 0) => app.log.append(messages.map((one) => ({ ...one, topic, partition })));
  return { app, topic, send };
}

const row = (id, value) => ({ ...messageOf(value), key: Buffer.from(id) });

describe.concurrent('a demand from a topic', () => {
  it.for([
    {
      name: 'places whose axes are in another order than the sites, and whose ids repeat among groups',
      ...{ problem: RADIUS, elements: SITES, input: { groupBy: 'region' }, fields: { point: 'at.y,at.x', value: 'n' } },
      ...{ flag: '--references', demand: 'id,x,y,value,region\n1,0,5,3,n\n2,5,0,4,n\n1,5,0,7,s\n1,1,1,1,w\n' },
    },
    { name: 'needs', problem: COVERAGE, elements: AMOUNTS, flag: '--needs', demand: 'sku;qty\ny;3\nw;1\n', avro: true },
    {
      name: 'values',
      ...{ problem: { ...COVERAGE, budget: 1.5 }, elements: SETS },
      ...{ flag: '--item-values', demand: 'item,value\nx,1\ny,1\nz,5\nw,0\n' },
    },
    {
      name: 'vectors',
      ...{ problem: { objective: 'facility-location', budget: 1 }, elements: VECTORS, avro: true },
      ...{ flag: '--references', demand: '{"vector":[1,0]}\n{"vector":[0,1],"value":9}\n' },
    },
  ])('gives the answer of the file that was sent: $name', async (given, { createApp }) => {
    const { problem, input = {}, fields, flag, avro } = given;
    const { app } = await withDemand(createApp, { problem, input }, { fields });
    const [elements, demand] = [app.file('elements.csv', given.elements), app.file('demand', given.demand)];
    const format = avro ? ['--avro'] : [];
    const sent = [app.run('produce', elements, ...format), app.run('produce', demand, '--demand', ...format)];
    expect(await Promise.all(sent)).toMatchObject([{ code: 0 }, { code: 0 }]);
    const solved = [app.run('solve', '--json'), app.run('solve', elements, flag, demand, '--json')];
    const [fromTopics, fromFiles] = (await Promise.all(solved)).map(answersIn);
    expect(fromTopics).toEqual(fromFiles);
    expect(fromTopics[0].value).toBeGreaterThan(1);
  });

  it('is solved without what was deleted, truncated, outdated or refused', async ({ createApp }) => {
    const problem = { ...RADIUS, target: '100%' };
    const settings = { problem, input: { groupBy: 'region' } };
    const { app, topic, send } = await withDemand(createApp, settings, { fields: { point: 'x,y' }, window: '1h' });
    await app.log.createTopic({ name: topic, partitions: 1, config: { 'retention.ms': '-1' } });
    const table = await debeziumTable({ converter: 'json', columns: { id: 'string', x: 'double', y: 'double' } });
    const far = { x: 9, y: 9 };
    await send([table.create({ id: 'truncated', ...far }), table.truncate()]);
    const producer = new kafkajs.Kafka({ brokers: app.brokers, logLevel: kafkajs.logLevel.NOTHING }).producer({
      createPartitioner: kafkajs.Partitioners.DefaultPartitioner,
    });
    await producer.connect();
    const times = Object.entries({ old: Date.now() - 7_200_000, seconds: 1_700_000_000 });
    await producer.send({ topic, messages: times.map(([id, timestamp]) => ({ ...row(id, far), timestamp })) });
    await producer.disconnect();
    await send([row('deleted', far), row('deleted', null), row('spoilt', far), row('spoilt', { x: 9 })]);
    await send([row('moved', { ...far, region: 's' }), row('moved', { x: 0, y: 5, region: 'n' })]);
    await send([table.create({ id: 'shared', x: 5, y: 0 })]);

    const solved = await app.run('solve', app.file('sites.csv', SITES), '--json');
    expect(answersIn(solved)).toEqual([
      { group: 'n', status: 'met', value: 2, weight: 3, ids: ['a', 'b'] },
      { group: 's', status: 'met', value: 1, weight: 1, ids: ['d'] },
    ]);
    expect(solved.stderr).toContain('demand.window needs milliseconds');
    const notes = JSON.parse(solved.stdout.split('\n')[1]).notes.join('\n');
    expect(notes).toMatch(/leaves out 2 invalid records.*all groups share them/s);
    expect(notes).not.toContain('nothing to serve');
  });

  it('is checked by doctor, with the topics of the answer', async ({ createApp }) => {
    const { app, topic, send } = await withDemand(createApp, { problem: RADIUS });
    const topics = { chosen: `${app.id}-chosen`, assignments: `${app.id}-assignments` };
    await app.configure({ topics });
    const before = await app.run('doctor');
    expect(before.stdout).toMatch(/^warning +topics +there is no demand topic .*check demand.topic/m);
    expect(before.stdout).toMatch(/^ok +topics +"run" will create .*-chosen, .*-assignments/m);

    await app.log.createTopic({ name: topic, partitions: 1, config: {} });
    await app.log.createTopic({ name: topics.chosen, partitions: 1, config: {} });
    await app.send([{ id: 'a', point: [0, 0] }]);
    await send([row('c1', { point: [1, 2, 3] }), row('c2', { x: 1, y: 2 }), messageOf({ point: [1, 2, 3] })]);
    const { code, stdout } = await app.run('doctor');
    expect(code).toBe(1);
    expect(stdout).toMatch(/^fault +topics +the chosen topic .*set cleanup.policy=compact$/m);
    expect(stdout).toMatch(/^warning +demand +2 of 3 sampled records would be dead letters.*demand\.fields maps/m);
    expect(stdout).toMatch(/^fault +demand +its points have 3 numbers and the input's have 2/m);
    expect(stdout).toMatch(/^warning +demand +.*-demand deletes records that still count/m);
  });
});
