import { describe, expect } from 'vitest';
import { readChangelog } from '../support/checker.js';
import { Command } from '../support/service-process.js';
import { it } from '../support/service.js';

const SMALL_HEAP = { nodeArguments: ['--max-old-space-size=128'] };
const OUT_OF_REACH = { objective: 'coverage', target: 1e9, effort: 0 };

/** Every item is new, so all would be stored. Each takes about 25 KB of the heap, and 128 MB hold 2,000. */
const wide = (count: number, { first = 0, shops = 1 } = {}) =>
  Array.from({ length: count }, (_, at) => ({
    id: `e${first + at}`,
    weight: 1 + ((at * 7) % 10),
    items: Array.from({ length: 20 }, (_, item) => `${first + at} ${item} `.padEnd(1000, '.')),
    shop: `shop${at % shops}`,
  }));

async function send(app, records: readonly object[]) {
  for (let at = 0; at < records.length; at += 200) await app.send(records.slice(at, at + 200));
}

const stepsLogged = (member) => member.logs().flatMap(({ step }) => step ?? []);

describe.concurrent('with a heap of 128 MB and a target out of reach', () => {
  it('a member says limited and lives, and so does the next', async ({ createApp }) => {
    const app = await createApp({ problem: OUT_OF_REACH, kafka: { sessionTimeoutMs: 20_000 } });
    for (const first of [0, 6000]) {
      await send(app, wide(first === 0 ? 6000 : 1500, { first }));
      const member = await app.start(SMALL_HEAP);
      await app.drained();
      expect(await member.metric('streamcover_memory_step')).toBe(2);
      expect(stepsLogged(member).filter((step) => step === 2)).toEqual([2]);
      expect((await member.stop()).code).toBe(0);
    }
    const solution = await app.solution();
    expect(solution).toMatchObject({ status: 'short', limited: true, value: 20 * solution.elements.length });
    expect(solution.elements.length).toBeGreaterThan(500);
  });

  it('a member goes on from a state that is larger than its heap', async ({ createApp }) => {
    const app = await createApp({ problem: OUT_OF_REACH, kafka: { sessionTimeoutMs: 20_000 } });
    await send(app, wide(7000));
    const large = await app.start();
    await app.drained();
    await large.stop();
    expect(await app.solution()).toMatchObject({ storedElements: 7000, limited: false });

    await app.start(SMALL_HEAP);
    await app.send([{ id: 'late', weight: 0, items: ['late'] }]);
    const solution = await app.solution(({ elements }) => elements.includes('late'));
    expect(solution).toMatchObject({ limited: true, settled: false });
    await app.drained();
    const saved = (await readChangelog(app.log, app.topics.changelog)).groups.get('default')!;
    expect(saved.elements).toHaveLength(saved.header!.elements);
    expect(saved.elements.length).toBeGreaterThan(300);
  });

  it('three members hold what one cannot, and a takeover loses nothing', async ({ createApp }) => {
    const settings = { problem: OUT_OF_REACH, input: { groupBy: 'shop' }, kafka: { sessionTimeoutMs: 20_000 } };
    const app = await createApp(settings, { partitions: 6 });
    const members = await Promise.all([1, 2, 3].map(() => app.start(SMALL_HEAP)));
    await app.until('each solves', async () => {
      const held = await Promise.all(members.map((one) => one.samples('streamcover_candidates_lag_records')));
      return held.every(({ length }) => length === 2);
    });
    await send(app, wide(3000, { shops: 100 }));
    await app.drained();
    for (const member of members) expect(await member.metric('streamcover_memory_step')).toBe(1);

    await members[0].stop();
    await send(app, wide(100, { first: 3000, shops: 100 }));
    const { solutions } = await app.verify();
    expect([...solutions.values()].map(({ value, settled }) => [value, settled])).toEqual(Array(100).fill([620, true]));
  });

  it.for([
    ['solve says limited', [], /limited|Guesses were dropped/],
    ['solve names the limit if it must hold the file', ['--repeats', 'merge'], /error: .*would not fit in the 128 MiB/],
  ] as const)('%s', async ([, flags, expected]) => {
    const solve = new Command(['solve', '-', '--objective', 'coverage', '--target', '1e9', ...flags], SMALL_HEAP);
    solve.child.stdin.end(
      `${wide(7000)
        .map((record) => JSON.stringify(record))
        .join('\n')}\n`,
    );
    const { code, stdout, stderr } = await solve.exited;
    expect(stdout + stderr).toMatch(expected);
    expect(code).toBeLessThan(100);
    expect(code).not.toBeNull();
  });
});
