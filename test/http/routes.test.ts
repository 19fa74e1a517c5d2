import { parse } from 'csv-parse/sync';
import { expect, test, vi } from 'vitest';
import { Account } from '../../src/core/account.js';
import { coverage } from '../../src/index.js';
import { startScriptedMember } from './member.js';

const statusOf = async (member, path, init) => (await member.get(path, init)).status;

test('a restoring member is healthy but not ready, and gives no stale solution', async () => {
  const member = await startScriptedMember();
  member.publish();
  const statuses = () => Promise.all(['/healthz', '/readyz', '/solutions'].map((path) => statusOf(member, path)));
  expect(await statuses()).toEqual([200, 200, 200]);
  Object.assign(member.status, { phase: 'restoring', ready: false });
  expect(await statuses()).toEqual([200, 503, 503]);
  expect(await (await member.get('/page/state?group=default')).json()).toMatchObject({ group: null });
  Object.assign(member.status, { phase: 'failed', healthy: false });
  expect(await statusOf(member, '/healthz')).toBe(503);
});

test('/solutions lists every group in order, whoever owns it, or the one asked for', async () => {
  const member = await startScriptedMember();
  const solutions = async (query = '') => (await member.get(`/solutions${query}`)).json();
  expect(await solutions()).toEqual([]);
  const ten = member.publish({ group: 'zone 10' }, { owned: false });
  const two = member.publish({ group: 'zone 2' });
  const odd = member.publish({ group: 'a&b/ü?' });
  expect(await solutions()).toEqual([odd, two, ten]);
  expect(await solutions(`?${new URLSearchParams({ group: odd.group })}`)).toEqual([odd]);
  expect(await solutions('?group=__proto__')).toEqual([]);
});

test('the CSV holds every id, no two alike, and no cell that a spreadsheet would run', async () => {
  const member = await startScriptedMember();
  const formulas = ['=1+1', '+1', '-2+3', '@SUM(A1)', '\t=1', ' =1', '\r=1', "'=1+1", "''=1+1"];
  const plain = ['00501', 'a,"b"\nc', 'Zürich', 'x;=1', "'s-Hertogenbosch"];
  member.publish({ elements: [...formulas, ...plain] });
  const file = Buffer.from(await (await member.get('/page/elements.csv?group=default')).arrayBuffer());
  expect([...file.subarray(0, 3)]).toEqual([0xef, 0xbb, 0xbf]);
  expect(parse(file, { bom: true, columns: true })).toEqual(
    [...formulas.map((id) => `'${id}`), ...plain].map((id) => ({ id, weight: '2' })),
  );
});

test('an account is worked out only when it is asked for, and once for each solution', async () => {
  const member = await startScriptedMember();
  const account = new Account(coverage(), [{ id: 'a', weight: 4, payload: ['x', 'y'] }]);
  member.accountOf = vi.fn(() => account);
  member.publish({ elements: ['a'] });
  const answer = async (have = '') => (await member.get(`/page/answer?group=default&have=${have}`)).json();
  await Promise.all(['/page/state?group=default', '/page/overview', '/metrics'].map((path) => member.get(path)));
  expect(member.accountOf).not.toHaveBeenCalled();
  const first = await answer();
  expect(first.chosen).toEqual([{ id: 'a', weight: 4, gain: 2, loss: 2, serves: 2 }]);
  expect([await answer(), await answer(first.version)]).toEqual([first, null]);
  expect(member.accountOf).toHaveBeenCalledOnce();
});

test("the page says which records the state's goal counts", async () => {
  const member = await startScriptedMember();
  member.filters = { input: { where: { status: ['open', 'planned'] } }, demand: { where: { active: true } } };
  member.publish();
  for (const path of ['/page/overview', '/page/answer?group=default']) {
    const { terms } = await (await member.get(path)).json();
    expect(terms).toContain('only elements with status=open,planned · only demand with active=true');
  }
});

test('a solution is never served with the account of another', async () => {
  const member = await startScriptedMember();
  const accountOf = (id) => () => new Account(coverage(), [{ id, weight: 1, payload: ['x'] }]);
  const answer = async () => (await member.get('/page/answer?group=default')).json();
  member.accountOf = accountOf('old');
  member.publish({ elements: ['old'] });
  await answer();

  member.accountOf = () => 'behind';
  member.publish({ elements: ['new'] });
  const seen = [];
  await expect.poll(async () => (seen.unshift(await answer()), seen[0].sequence), { timeout: 60_000 }).toBe(2);
  expect(seen.shift()).toMatchObject({
    chosen: [{ id: 'new' }],
    demand: null,
    remark: expect.stringContaining('only their ids'),
  });
  for (const held of seen) expect(held).toMatchObject({ figures: { sequence: 1 }, chosen: [{ id: 'old', serves: 1 }] });

  member.accountOf = accountOf('new');
  expect(await answer()).toMatchObject({ sequence: 2, chosen: [{ id: 'new', serves: 1 }] });
});

test('it is read-only, and an unknown path gets the list of known ones', async () => {
  const member = await startScriptedMember();
  expect(await statusOf(member, '/solutions', { method: 'POST' })).toBe(405);
  expect(await statusOf(member, '/solutions', { method: 'HEAD' })).toBe(200);
  for (const path of ['/health', '//', '/%', '/page/..%2findex.ts']) {
    const response = await member.get(path);
    expect([response.status, await response.text()]).toEqual([404, expect.stringContaining('/healthz')]);
  }
});

test('a request that fails leaves the server running', async () => {
  const member = await startScriptedMember();
  member.lags = undefined;
  expect(await statusOf(member, '/metrics')).toBe(500);
  expect(await statusOf(member, '/healthz')).toBe(200);
});

test('a port in use is refused with the way out', async () => {
  const port = Number(new URL((await startScriptedMember()).url).port);
  await expect(startScriptedMember({ port })).rejects.toThrow(`127.0.0.1:${port}: the port is in use. Give each`);
});
