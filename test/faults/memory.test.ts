import { describe, expect } from 'vitest';
import { EXIT } from '../../src/cli/exit-codes.js';
import { SMALL_GROUP } from '../../src/service/memory/guard.js';
import { readChangelog } from '../support/checker.js';
import { Command } from '../support/service-process.js';
import { it } from '../support/service.js';

/** It takes 30 MB of the heap, so that less input fills the rest. */
const BALLAST = 'data:text/javascript,globalThis.ballast=Array.from({length:38},()=>Array(1e5).fill(0))';
const SMALL_HEAP = { nodeArguments: ['--max-old-space-size=128', '--import', BALLAST] };
const OUT_OF_REACH = { objective: 'coverage', target: 1e9, effort: 0 };

/** Every item is new, so all would be stored. Each takes about 7 KB of the heap. */
const wide = (count: number, { first = 0, shops = 1 } = {}) =>
  Array.from({ length: count }, (_, at) => ({
    id: `e${first + at}`,
    weight: 1 + ((at * 7) % 10),
    items: Array.from({ length: 20 }, (_, item) => `${first + at} ${item} `.padEnd(200, '.')),
    shop: `shop${at % shops}`,
  }));

async function send(app, records: readonly object[]) {
  for (let at = 0; at < records.length; at += 200) await app.send(records.slice(at, at + 200));
}

const stepsLogged = (member) => member.logs().flatMap(({ step }) => step ?? []);

describe('with a heap of 128 MB and a target out of reach', () => {
  it('a member says limited and lives, and so does the next', async ({ createApp }) => {
    const app = await createApp({ problem: OUT_OF_REACH, kafka: { sessionTimeoutMs: 20_000 } });
    // The first member makes the group large. While it is small, a shortage would take its replica first, as step 1.
    for (const [first, count] of [
      [0, SMALL_GROUP + 100],
      [1000, 6000],
      [7000, 500],
    ]) {
      await send(app, wide(count, { first }));
      const member = await app.start(SMALL_HEAP);
      await app.drained();
      if (count === 6000) {
        // If one transaction takes in all, only the follower's copy of it fills the heap, after the offsets are committed.
        await app.solution(({ limited }) => limited);
        await app.until('the step is logged', () => stepsLogged(member).length > 0);
        expect([await member.metric('streamcover_memory_step'), stepsLogged(member)]).toEqual([2, [2]]);
      }
      expect((await member.stop()).code).toBe(0);
    }
    const solution = await app.solution();
    expect(solution).toMatchObject({ status: 'short', limited: true, value: 20 * solution.elements.length });
    expect(solution.elements.length).toBeGreaterThan(500);
  });

  it('a member goes on from a state that is larger than its room', async ({ createApp }) => {
    const app = await createApp({ problem: OUT_OF_REACH, kafka: { sessionTimeoutMs: 20_000 } });
    await send(app, wide(9000));
    const large = await app.start();
    await app.drained();
    await large.stop();
    expect(await app.solution()).toMatchObject({ storedElements: 9000, limited: false });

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
    const steps = () => Promise.all(members.map((member) => member.metric('streamcover_memory_step')));
    let count = 0;
    const sendMore = async () => {
      await send(app, wide(600, { first: count, shops: 60 }));
      count += 600;
      await app.drained();
    };
    while ((await steps()).includes(0)) await sendMore();
    expect(await steps()).toEqual([1, 1, 1]);

    await members[0].stop();
    await sendMore();
    const { solutions } = await app.verify();
    expect([...solutions.values()].map(({ value, settled }) => [value, settled])).toEqual(
      Array(60).fill([(20 * count) / 60, true]),
    );
  });

  it.for([
    ['solve says limited', [], /limited|Guesses were dropped/, EXIT.short],
    [
      'solve names the limit if it must hold the file',
      ['--repeats', 'merge'],
      /error: .*would not fit in the 128 MiB/,
      EXIT.failure,
    ],
  ] as const)('%s', async ([, flags, expected, exitCode]) => {
    const solve = new Command(['solve', '-', '--objective', 'coverage', '--target', '1e9', ...flags], SMALL_HEAP);
    solve.child.stdin.end(
      `${wide(16_000)
        .map((record) => JSON.stringify(record))
        .join('\n')}\n`,
    );
    const { code, stdout, stderr } = await solve.exited;
    expect(stdout + stderr).toMatch(expected);
    expect(code).toBe(exitCode);
  });
});
