import { expect } from 'vitest';
import { it } from '../../support/service.js';

const lines = (text: string) =>
  text
    .split('\n')
    .slice(0, -1)
    .map((line) => JSON.parse(line));

it('prints the latest solutions, follows one group, and says when there is none', async ({ createApp }) => {
  const app = await createApp({
    problem: { objective: 'coverage', target: 2 },
    input: { groupBy: 'region' },
    topics: { partitions: 2 },
  });
  expect(await app.run('solution')).toMatchObject({ code: 2, stderr: expect.stringContaining('there is no topic') });
  const offer = (id: string, region: string, weight: number) => app.send([{ id, region, weight, items: ['x', 'y'] }]);
  await offer('costly', 'north', 9);
  await offer('only', 'south', 1);
  const follower = app.command('solution', ['--follow', '--json', '--group', 'north']);
  await follower.until('it waits for the topic', () => follower.stderr.includes('waiting for the topic'));
  await app.start();
  await app.solution(undefined, 'north');

  const reader = app.command('solution', ['--follow']);
  await reader.until('the latest solution is described', () => reader.stdout.includes('costly'));
  await follower.until('the latest solution is printed', () => follower.stdout.includes('costly'));
  await offer('cheap', 'north', 1);
  await follower.until('the next one is printed', () => follower.stdout.includes('cheap'));
  await reader.until('the change is named', () => /added: +cheap\n +removed: costly\n/.test(reader.stdout));
  expect((await reader.stop()).stdout).not.toMatch(/not settled|removed: only/);
  const followed = await follower.stop();
  expect(followed.code).toBe(0);
  expect(new Set(lines(followed.stdout).map(({ group }) => group))).toEqual(new Set(['north']));

  await app.solution(undefined, 'south');
  const [all, unknown] = await Promise.all([app.run('solution'), app.run('solution', '--group', 'west')]);
  expect(all.stdout).toMatch(/of group north.*chosen: cheap.*of group south.*chosen: only/s);
  expect(unknown).toMatchObject({ code: 1, stdout: '', stderr: expect.stringContaining('only for north, south') });
});
