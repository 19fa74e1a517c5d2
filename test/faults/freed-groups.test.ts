import { beforeAll, describe, expect } from 'vitest';
import { buildCommit, commandOf } from '../compatibility/release/build.js';
import { readSolutions } from '../support/checker.js';
import { it } from '../support/service.js';

const SETTINGS = {
  problem: { objective: 'coverage', target: 1, effort: 0 },
  input: { mode: 'table', groupBy: 'day' },
  topics: { partitions: 1 },
  service: { maxGroups: 1 },
};

describe('a group that has emptied', () => {
  let released: { main: string };
  beforeAll(async () => void (released = { main: commandOf(await buildCommit('8c16965')) }));

  it('gives up its place, its series and its routes, and returns under either release', async ({ createApp }) => {
    const app = await createApp(SETTINGS);
    const fill = async (id: string, day: string) => {
      await app.sendRows([[id, { day, items: ['x'] }]]);
      await app.solution(({ elements }) => elements.includes(id), day);
    };
    const member = await app.start();
    const fillAndEmpty = async (id: string, day: string) => {
      await fill(id, day);
      await member.until('it has a series', () => member.metric('streamcover_stored_elements', { group: day }));
      await app.sendRows([[id, null]]);
      await member.until('it is freed', async () => (await member.json('/solutions')).length === 0);
      expect(await member.samples('streamcover_stored_elements', { group: day })).toEqual([]);
      expect(await member.status(`/page/changes?group=${day}`)).toBe(404);
      expect(await app.solution(undefined, day)).toMatchObject({ elements: [], stable: true });
    };
    await fillAndEmpty('a', 'mon');
    await fillAndEmpty('b', 'tue');
    await fillAndEmpty('c', 'mon');
    await member.stop();

    await app.start(released);
    await fill('d', 'tue');
    const solutions = await readSolutions(app.log, app.topics.solutions);
    for (const history of solutions.values())
      expect(history.map(({ sequence }) => sequence)).toEqual(history.map((_, at) => at + 1));
    expect((await app.log.offsets(app.topics.dlq))[0].end).toBe(0);
  });
});
