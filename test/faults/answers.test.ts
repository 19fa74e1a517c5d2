import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { type Application, it } from '../support/service.js';

const lines = (text: string) =>
  text
    .split('\n')
    .slice(0, -1)
    .map((line) => JSON.parse(line));

async function why(app: Application, id: string, ...flags: string[]) {
  const { code, stdout, stderr } = await app.run('why', id, '--json', ...flags);
  expect(code, stderr).toBe(0);
  return lines(stdout);
}

it('accounts for the live answer of a table, and for each id in it', async ({ createApp }) => {
  const problem = { objective: 'coverage', target: '100%', pinned: ['pin'], excluded: ['banned'] };
  const app = await createApp({ problem, input: { mode: 'table' } }, { partitions: 2 });
  const row = (id: string, weight: unknown, items: string) => [id, { id, weight, items: [...items] }] as const;
  await app.sendRows([row('left', 2, 'abc'), row('right', 3, 'cd'), row('pin', 7, 'e'), row('banned', 1, 'abcd')]);
  await app.sendRows([row('gone', 1, 'abcd'), ['gone', null], row('spoilt', 1, 'abcd'), row('spoilt', 'much', 'a')]);
  const member = await app.start();
  await app.solution(({ weight, stable }) => weight === 12 && stable);
  await app.sendRows([row('dear', 1, 'a'), row('dear', 900, 'abcd')]);
  expect(await app.stable()).toMatchObject({ weight: 12 });

  const [assign, ids, report] = ['assign.csv', 'ids.txt', 'report.html'].map((name) => app.file(name, ''));
  const flags = ['--assign', assign, '--ids', ids, '--report', report, '--explain', '--curve', '80%', '--json'];
  const shown = await app.run('solution', ...flags);
  expect(shown).toMatchObject({ code: 0, stderr: expect.not.stringContaining('no member') });
  expect(JSON.parse(shown.stdout)).toMatchObject({
    stable: true,
    explanation: expect.arrayContaining([{ id: 'right', weight: 3, value: 1, items: ['d'], rank: 2, gain: 1 }]),
    curve: [{ target: 4, weight: 9 }],
  });
  expect(readFileSync(assign, 'utf8').split('\n').sort().join(' ')).toBe(
    ' a,left b,left c,left d,right e,pin item,element',
  );
  expect(readFileSync(ids, 'utf8')).toBe('left\nright\npin\n');
  expect(readFileSync(report, 'utf8')).toContain(app.id);

  const verdicts = {
    pin: { state: 'chosen', pinned: true, items: ['e'] },
    dear: { state: 'unchosen', weight: 900, gain: 0, needless: ['right', 'left'] },
    banned: { state: 'excluded' },
    gone: { state: 'absent', reason: expect.stringContaining('deleted') },
    spoilt: { state: 'unusable', code: 'invalid-weight' },
    never: { state: 'absent' },
  };
  for (const [id, verdict] of Object.entries(verdicts)) expect(await why(app, id)).toMatchObject([{ id, ...verdict }]);

  await member.stop();
  await app.sendRows([row('late', 1, 'z')]);
  expect((await app.run('solution')).stderr).toMatch(/no member of .* is live.*\n.*input is waiting.* 1 record in/);
  await app.configure({ problem: { ...problem, need: 2 } });
  expect(await app.run('solution', '--explain')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('another problem'),
  });
});

it('finds an id in each of its groups, among the dead letters, and before the start', async ({ createApp }) => {
  const app = await createApp({
    problem: { objective: 'coverage', target: 1 },
    input: { groupBy: 'region', startFrom: 'latest' },
    service: { maxGroups: 2 },
    topics: { partitions: 1 },
  });
  const site = (id: string, region: string, weight: number) => ({ id, region, weight, items: ['a'] });
  await app.send([site('early', 'north', 1)]);
  await app.start();
  await app.send([site('x', 'north', 1), site('y', 'south', 1)]);
  await app.solution(undefined, 'south');
  await app.send([site('x', 'south', 99), site('bad', 'north', -1), site('crowded', 'west', 1)]);
  await app.drained();

  expect(await why(app, 'x')).toMatchObject([
    { group: 'north', state: 'chosen' },
    { group: 'south', state: 'unchosen', needless: ['y'] },
  ]);
  expect(await why(app, 'y', '--group', 'north')).toMatchObject([{ state: 'absent' }]);
  expect(await why(app, 'early')).toMatchObject([{ state: 'filtered', reason: expect.stringContaining('startFrom') }]);
  expect(await why(app, 'bad')).toMatchObject([{ state: 'unusable', code: 'invalid-weight' }]);
  expect(await why(app, 'crowded')).toMatchObject([{ state: 'unusable', code: 'too-many-groups' }]);
  expect(await app.run('solution', '--assign', '-')).toMatchObject({
    stdout: 'item,element,group\na,x,north\na,y,south\n',
    stderr: expect.stringContaining('more may be uncovered'),
  });
});

it('says that a record has left the window', async ({ createApp }) => {
  const app = await createApp({ problem: { objective: 'coverage', target: 1 }, input: { window: '1s' } });
  await app.start();
  await app.send([{ id: 'old', items: ['a'] }]);
  const { reason } = await app.until('it is filtered', async () =>
    (await why(app, 'old')).find(({ state }) => state === 'filtered'),
  );
  expect(reason).toContain('outside input.window');
});

it('gives the account of the very solution that it prints, while the answer keeps changing', async ({ createApp }) => {
  const app = await createApp({ problem: { objective: 'coverage', target: 2 }, input: { mode: 'table' } });
  let weight = 1;
  const change = () => app.sendRows([[`s${weight % 2}`, { weight: ++weight, items: ['a', 'b'] }]]);
  await app.start();
  await change();
  await app.solution();
  for (let round = 0; round < 3; round++) {
    const command = app.command('solution', ['--explain', '--json']);
    while (command.running) await change();
    const { weight: total, elements, explanation } = JSON.parse((await command.exited).stdout);
    expect(explanation.map(({ id, weight }) => [id, weight])).toEqual(elements.map((id) => [id, total]));
  }
});

it('follows the solutions through a reset', async ({ createApp }) => {
  const app = await createApp({ problem: { objective: 'coverage', target: 1 } });
  await app.send([
    { id: 'small', weight: 1, items: ['a'] },
    { id: 'large', weight: 5, items: ['a', 'b'] },
  ]);
  const member = await app.start();
  const follower = app.command('solution', ['--follow', '--json']);
  await follower.until('the first answer is printed', () => follower.stdout.includes('"small"'));
  await member.stop();
  expect((await app.run('reset', '--yes')).code).toBe(0);
  await app.configure({ problem: { objective: 'coverage', target: 2 } });
  await app.start();
  await follower.until('the answer of the next run is printed', () => follower.stdout.includes('"target":2'));
  expect((await follower.stop()).code).toBe(0);
});

it('assigns the demand as the service has read it, and not as its topic stands', async ({ createApp }) => {
  const app = await createApp({ problem: { objective: 'coverage', target: 1 } });
  await app.configure({ demand: { topic: `${app.id}-demand` } });
  const want = async (items: string) =>
    expect(await app.run('produce', app.file('wanted.csv', `id,need\n${items}`), '--demand')).toMatchObject({
      code: 0,
    });
  await want('a,1\nb,1\n');
  await app.send([{ id: 'x', items: ['a', 'c'] }]);
  const member = await app.start();
  await app.solution(({ total, stable, value }) => total === 2 && value === 1 && stable);
  await member.stop();
  await want('c,1\n');
  const { stdout, stderr } = await app.run('solution', '--assign', '-');
  expect(stdout.split('\n').sort()).toEqual(['', 'a,x', 'b,', 'item,element']);
  expect(stderr).toContain(`1 record in ${app.id}-demand`);
  expect(stderr).not.toContain('more may be uncovered');
});
