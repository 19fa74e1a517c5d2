// Each depot serves one zone, so the cheapest full cover is each zone's cheapest depot, which SQL can find.
import { isDeepStrictEqual } from 'node:util';
import { afterAll, inject } from 'vitest';
import { readSolutions } from '../../support/checker.js';
import { tableOf } from '../../support/checker-tables.js';
import { readDeadLetters } from '../../support/checker-topics.js';
import { type CreateApp, it, waitFor } from '../../support/service.js';
import { runTool } from '../tools.js';
import { startConnect } from './connect.js';
import { startPostgres } from './postgres.js';

const postgres = await startPostgres();
const connect = await startConnect(inject('brokers'), postgres.port);
const { sql } = postgres;

// PostgreSQL waits for its clients to leave.
afterAll(() => connect.stop().then(postgres.stop));

const WITH_TRUNCATES = {
  'skipped.operations': 'none',
  'topic.creation.default.cleanup.policy': 'delete',
  'topic.creation.default.retention.ms': -1,
};
const COMPACTED = { 'topic.creation.default.cleanup.policy': 'compact' };
const NO_SCHEMAS = { 'key.converter.schemas.enable': false, 'value.converter.schemas.enable': false };

/** A table of 40 depots, its connector, and a member that follows it. */
async function follow(
  createApp: CreateApp,
  keyType: string,
  connector: object,
  input: object = {},
  { hasChosen = false } = {},
) {
  const fields = { weight: 'rent', items: 'zones' };
  const app = await createApp({ problem: { objective: 'coverage', target: '100%' } }, { partitions: 0 });
  const table = app.id.replace('-', '_');
  await app.configure({ input: { topic: `${table}.public.${table}`, mode: 'table', fields, ...input } });
  if (hasChosen) await app.configure({ topics: { chosen: `${app.id}-chosen` } });
  const change = (statements: string) => sql(statements.replaceAll('TABLE_', table));
  /** No two rents are equal. */
  const insert = (first: number, last: number, zone: string) =>
    `insert into TABLE_ select n, 10 + n * 7919 % 100003 / 100.0, array['${zone}' || n % 8] from generate_series(${first}, ${last}) n;`;

  await change(`create table TABLE_ (id ${keyType} primary key, rent numeric(10, 2), zones text[]);
    alter table TABLE_ alter zones set storage external; ${insert(1, 40, 'a')}`);
  await connect.follow(table, connector);
  await waitFor('the snapshot to begin', () => app.log.describeTopic(app.topics.input), { explain: connect.output });
  await app.start();

  /** Waits until the solution is SQL's for the rows that meet `condition`, and stays so once all is read. */
  async function agrees(step: string, condition = 'true') {
    const expected = JSON.parse(
      await change(`select json_build_object('elements', json_agg(id::text order by id::text), 'cents', sum(rent * 100),
        'value', sum(cardinality(zones))) from (select distinct on (zones) * from TABLE_ where ${condition} order by zones, rent) best`),
    );
    let latest;
    const isSame = async () => {
      latest = (await readSolutions(app.log, app.topics.solutions)).get('default')?.at(-1);
      const found = latest && {
        elements: latest.elements.toSorted(),
        cents: Math.round(100 * latest.weight),
        value: latest.value,
      };
      return isDeepStrictEqual(found, expected) && latest.settled && latest.status === 'met';
    };
    const explain = () => `SQL: ${JSON.stringify(expected)}\nstreamcover: ${JSON.stringify(latest)}\n${app.output()}`;
    const holds = async () => (await isSame()) && (await app.drained(), isSame());
    await waitFor(`the answer after ${step}`, holds, { explain, timeoutMs: 60_000 });
    return latest;
  }
  return { app, table, change, insert, agrees };
}

it.concurrent.for([
  ['schemas', 'bigint', {}, {}],
  ['no schemas, and a decimal key', 'numeric(12)', NO_SCHEMAS, { decimals: { id: 0, rent: 2 } }],
] as const)('the answer is that of SQL, with %s', async ([, keyType, converters, input], { createApp, expect }) => {
  const connector = { ...WITH_TRUNCATES, ...converters };
  const { app, table, change, insert, agrees } = await follow(createApp, keyType, connector, input);
  await agrees('the first snapshot');
  expect((await app.run('doctor')).stdout).toContain('only with skipped.operations=none');

  await change(insert(100_000, 100_040, 'b'));
  const [first, second, third] = (await agrees('inserts')).elements;
  await change(
    `update TABLE_ set rent = 5000 where id = ${first}; update TABLE_ set rent = 1.25, zones = '{b3}' where id = 40`,
  );
  await agrees('updates');
  await change(`update TABLE_ set id = 3852648 where id = ${second}`);
  await agrees('a key change');
  await change(`delete from TABLE_ where id in (${third}, 40)`);
  await agrees('a delete');

  for (const first of [1000, 2000, 3000]) {
    const [before, after] = [insert(first, first + 20, `gone${first}`), insert(first + 10, first + 30, `kept${first}`)];
    await change(`begin; ${before} truncate TABLE_; ${after} commit;`);
    await agrees('a truncate');
  }
  expect(await readDeadLetters(app.log, app.topics.dlq)).toEqual([]);

  await change('insert into TABLE_ select 777777, 9, array_agg(md5(n::text)) from generate_series(1, 200) n');
  await agrees('a large row');
  await change('update TABLE_ set rent = 8 where id = 777777');
  await agrees('an update that leaves out a large column', 'id <> 777777');
  await app.solution(({ notes }) => notes.join().includes('777777'));
  const letters = await readDeadLetters(app.log, app.topics.dlq);
  expect(letters).toMatchObject([{ reason: expect.stringContaining('REPLICA IDENTITY FULL') }]);

  await connect.follow(table, { ...connector, 'snapshot.mode': 'always' });
  expect((await agrees('a new snapshot')).notes.join()).not.toContain('777777');
  await change('alter table TABLE_ replica identity full; update TABLE_ set rent = 7 where id = 777777');
  await agrees('that update under REPLICA IDENTITY FULL');
});

it.concurrent('kcat reads the chosen topic as the rows that SQL picks', async ({ createApp, expect }) => {
  const { app, change, agrees } = await follow(createApp, 'bigint', COMPACTED, {}, { hasChosen: true });
  const [first, second] = (await agrees('the first snapshot')).elements;
  await change(`alter table TABLE_ add manager text; update TABLE_ set manager = 'Zoë' where id = ${first};
    delete from TABLE_ where id = ${second}`);
  await change('update TABLE_ set manager = manager');
  const rows = await change(`select json_object_agg(id, row_to_json(best)) from
    (select distinct on (zones) * from TABLE_ order by zones, rent) best`);
  const flags = ['-C', '-e', '-q', '-J', '-X', 'isolation.level=read_committed'];
  const read = async () => {
    const lines = await runTool('kcat', [...flags, '-b', inject('brokers').join(), '-t', app.topics.chosen!]);
    const messages = lines.split('\n').flatMap((line) => (line ? JSON.parse(line) : []));
    const table = tableOf(messages.map(({ key, payload }) => ({ key, value: payload })));
    return Object.fromEntries([...table].map(([id, { record }]) => [id, record]));
  };
  await expect.poll(read, { timeout: 60_000 }).toEqual(JSON.parse(rows));
});

it.concurrent(
  'a compacted topic follows a DELETE of all rows, but refuses a truncate',
  async ({ createApp, expect }) => {
    const { app, table, change, insert, agrees } = await follow(createApp, 'bigint', COMPACTED);
    await change(`delete from TABLE_; ${insert(50, 70, 'b')}`);
    await agrees('a delete of all rows');
    expect((await app.run('doctor')).stdout).toContain('is compacted, so it cannot take a truncate');

    await connect.follow(table, { ...COMPACTED, 'skipped.operations': 'none' });
    await change(insert(80, 90, 'c'));
    await agrees('a restart of the connector');
    await change('truncate TABLE_');
    expect(await connect.failure(table)).toContain('Compacted topic cannot accept message without key');
  },
);

it.concurrent('follows a table of customers, whose demand SQL can add up', async ({ createApp }) => {
  const app = await createApp();
  const table = app.id.replace('-', '_');
  const change = (statements: string) => sql(statements.replaceAll('TABLE_', table));
  /** Each customer lives near the depot of the whole degree of longitude below its own. */
  const insert = (first: number, last: number) =>
    `insert into TABLE_ select n, 50.01, n % 7 + 0.02, 1 + n % 5 / 2.0 from generate_series(${first}, ${last}) n;`;
  await change(`create table TABLE_ (id bigint primary key, lat numeric(9, 6), lon numeric(9, 6), households numeric);
    ${insert(1, 5)}`);
  const demand = { topic: `${table}.public.${table}`, fields: { point: 'lat,lon', value: 'households' } };
  await app.configure({ demand, problem: { objective: 'radius', within: '10km', target: '100%' } });
  await connect.follow(table, WITH_TRUNCATES);
  await waitFor('the snapshot to begin', () => app.log.describeTopic(demand.topic), { explain: connect.output });
  await app.send(Array.from({ length: 9 }, (_, lon) => ({ id: lon, point: [50, lon] })));
  await app.start();

  for (const statements of [
    'select 1',
    insert(6, 30),
    'update TABLE_ set lon = 8.01, households = 100 where id % 7 = 3',
    'delete from TABLE_ where id % 7 in (1, 2)',
    `begin; ${insert(40, 50)} truncate TABLE_; ${insert(48, 51)} commit;`,
  ]) {
    await change(statements);
    const expected = JSON.parse(
      await change('select json_build_array(sum(households), json_agg(distinct floor(lon)::text)) from TABLE_'),
    );
    await app.solution(
      ({ total, elements, stable }) => stable && isDeepStrictEqual([total, elements.toSorted()], expected),
    );
  }
});
