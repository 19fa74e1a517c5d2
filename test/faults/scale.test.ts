import { describe, expect } from 'vitest';
import { readTopic } from '../support/checker.js';
import { siteStream } from '../support/service-input.js';
import { it } from '../support/service.js';

const BROKER_MESSAGE_LIMIT = 1_048_588;

/** Coverage whose gain queries in a refresh hold the thread for 50 ms each, until STALL_MS have gone that way. */
const SLOW_COVERAGE = `
  import { coverage } from '${new URL('../../dist/index.js', import.meta.url)}';
  const plain = coverage();
  let left = Number(process.env.STALL_MS ?? 0);
  function stall() {
    if (left > 0) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 50);
    left -= 50;
  }
  export default {
    name: 'slow-coverage',
    field: 'items',
    monotone: true,
    parse: (raw, id) => plain.parse(raw, id),
    value: (elements) => plain.value(elements),
    createSets: () => plain.createSets(),
    createSelection(pool) {
      const selection = plain.createSelection(pool);
      return {
        queryCost: 1e6,
        gain: (index) => (stall(), selection.gain(index)),
        loss: (index) => selection.loss(index),
        add: (index) => selection.add(index),
        remove: (index) => selection.remove(index),
      };
    },
  };`;

describe.concurrent('the service copes with', () => {
  it('a solution and a state larger than a message', async ({ createApp }) => {
    const count = 1500;
    const app = await createApp({ problem: { objective: 'coverage', target: count, effort: 0 } });
    const config = { 'cleanup.policy': 'compact', 'max.message.bytes': `${BROKER_MESSAGE_LIMIT}` };
    await app.log.createTopic({ name: app.topics.changelog, partitions: 1, config });
    const ids = Array.from({ length: count }, (_, index) => `${index}`.padEnd(1500, 'x'));
    await app.send(ids.map((id, index) => ({ id, items: [index] })));
    await app.start();
    const large = (await app.verify()).solutions.get('default')!;
    expect(large).toMatchObject({ status: 'met', elements: ids });
    expect(large.parts).toBeGreaterThan(2);
    expect(JSON.parse((await app.run('solution', '--json')).stdout).elements).toEqual(ids);

    // A new member restores it, and a short solution then clears the parts that it no longer needs.
    const items = ids.map((_, index) => index);
    await app.send([{ id: 'all', items }]);
    await app.start();
    expect((await app.verify()).solutions.get('default')).toMatchObject({ elements: ['all'] });
    expect(await app.firstSolution(({ elements }) => elements.includes('all'))).toMatchObject({ removed: ids });
    await app.send([{ id: 'cheaper', weight: 0.1, items }]);
    await app.start();
    expect((await app.verify()).solutions.get('default')).toMatchObject({ elements: ['cheaper'], parts: 1 });
    const latest = new Map((await readTopic(app.log, app.topics.solutions)).map(({ key, value }) => [`${key}`, value]));
    expect([...latest].filter(([, value]) => value).map(([key]) => key)).toEqual(['default']);
  });

  it('1,000 groups, over two members and a kill -9', async ({ createApp }) => {
    const problem = { objective: 'coverage', target: 20, effort: 0 };
    const settings = { problem, input: { groupBy: 'shop' }, kafka: { sessionTimeoutMs: 4000 } };
    const app = await createApp(settings, { partitions: 6 });
    const next = siteStream({ halfLife: 4000 });
    const round = () => next(4000).map((site, index) => ({ ...site, shop: `shop${index % 1000}` }));
    await app.send(round());
    const [first, second] = await Promise.all([app.start(), app.start()]);
    await app.drained();
    await first.kill();
    await app.send(round());
    await app.drained();

    await app.until('it owns them all', async () => (await second.metric('streamcover_groups')) === 1000);
    expect((await second.samples('streamcover_stored_weight')).length).toBeLessThan(60);
    const { solutions } = await app.verify();
    expect([...solutions.values()].filter(({ status }) => status === 'met')).toHaveLength(1000);
  });

  it('a refresh that takes longer than the session timeout', async ({ createApp }) => {
    const sessionTimeoutMs = 3000;
    const app = await createApp({ kafka: { sessionTimeoutMs } });
    const objective = app.file('slow.mjs', SLOW_COVERAGE);
    await app.configure({ problem: { objective, target: 240, effort: 0 } });
    await app.send(siteStream()(300));
    const member = await app.start({ env: { STALL_MS: `${2 * sessionTimeoutMs}` } });

    const refreshSeconds = () => member.metric('streamcover_refresh_duration_seconds_sum');
    await member.until('the refresh ends', async () => {
      expect(await member.status('/healthz')).toBe(200);
      return (await refreshSeconds()) > 0;
    });
    await app.drained();
    expect(await refreshSeconds()).toBeGreaterThan((1.5 * sessionTimeoutMs) / 1000);
    expect(await member.metric('streamcover_rebalances_total')).toBe(1);
    expect((await app.verify()).solutions.get('default')!.status).toBe('met');
  });
});
