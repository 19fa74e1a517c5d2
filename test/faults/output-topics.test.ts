import { expect } from 'vitest';
import { createRandom, randomBelow } from '../../src/core/search/random.js';
import { checkTables } from '../support/checker-tables.js';
import { readSolutions, readTopic } from '../support/checker.js';
import { EAGER_CLEANING, transactionalProducer } from '../support/service-outsider.js';
import { it, waitFor } from '../support/service.js';

const REGIONS = ['north', 'south', 'east'];

it('chosen and assignments equal the solutions through a kill, compaction and a reset', async ({ createApp }) => {
  const random = createRandom(24);
  const rowOf = (id: string) => ({
    id,
    weight: 1 + randomBelow(random, 100),
    items: Array.from({ length: 5 }, () => `i${randomBelow(random, 60)}`),
    region: REGIONS[randomBelow(random, 3)],
    manager: `"${random()}"`,
  });
  const problem = { objective: 'coverage', target: '90%', effort: 0.01 };
  const app = await createApp({ problem, input: { mode: 'table', groupBy: 'region' } }, { partitions: 3 });
  const [chosen, assignments] = [`${app.id}-chosen`, `${app.id}-assignments`];
  await app.configure({ topics: { chosen, assignments, partitions: 2 } });
  await app.log.createTopic({ name: chosen, partitions: 1, config: EAGER_CLEANING });

  async function agree(groups: string[]) {
    const solutions = await Promise.all(groups.map((group) => app.stable(group)));
    await checkTables(app.log, app.topics, app.config.input);
    return solutions.flatMap(({ elements }) => elements);
  }
  /** A third of them go, and a third get another row, which may be in another group. */
  const change = (ids: string[]) =>
    app.sendRows(ids.flatMap((id, at) => (at % 3 === 2 ? [] : [[id, at % 3 ? rowOf(id) : null] as const])));

  await app.sendRows(Array.from({ length: 600 }, (_, at) => [`s${at}`, rowOf(`s${at}`)] as const));
  const members = await Promise.all([app.start(), app.start()]);
  const first = await agree(REGIONS);
  const before = (await app.solution(undefined, 'north')).sequence;
  await change(first);
  await app.solution(({ sequence }) => sequence > before, 'north');
  await members[0].kill();
  const second = await agree(REGIONS);
  expect(second.filter((id) => !first.includes(id)).length).toBeGreaterThan(first.length / 3);
  await members[1].stop();

  // The cleaner looks only at closed segments, and only a write closes one.
  const intruder = await transactionalProducer(app, `${app.id}-crashed`);
  await waitFor('the cleaner leaves one record for each chosen row', async () => {
    const transaction = await intruder.transaction();
    await transaction.send({ topic: chosen, messages: [{ key: 'aborted', value: '{}' }] });
    await transaction.abort();
    return (await readTopic(app.log, chosen)).length === second.length;
  });
  await intruder.disconnect();

  expect((await app.run('reset', '--yes')).stdout).toContain(`It also keeps ${chosen} and ${assignments}`);
  expect(await readTopic(app.log, chosen)).toHaveLength(second.length);
  await app.configure({ input: { groupBy: undefined }, topics: { partitions: 1 } });
  await app.start();
  await agree(['default']);
  expect([...(await readSolutions(app.log, app.topics.solutions)).keys()]).toEqual(['default']);
});
