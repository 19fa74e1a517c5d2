import { expect, inject } from 'vitest';
import { readSolutions } from '../support/checker.js';
import { BULKY_PROBLEM, bulkyMessages, setQuota } from '../support/quota.js';
import { it } from '../support/service.js';

// All that is stored takes longer to write than a transaction may last.
it.concurrent.for(['events', 'table'])(
  'under a quota, %s are published in steps, and nothing is done twice',
  async (mode, { createApp }) => {
    const app = await createApp({ problem: BULKY_PROBLEM, input: { mode } }, { partitions: 2 });
    await app.sendMessages(bulkyMessages(1500));
    await setQuota(inject('brokers'), app.id, 96 * 1024);
    await app.configure({ kafka: { clientId: app.id, transactionTimeoutMs: 15_000 } });
    const member = await app.start();
    await app.drained();

    expect(await member.metric('streamcover_retries_total'), member.stderr).toBe(0);
    expect(await member.metric('streamcover_throttled_seconds_total')).toBeGreaterThan(1);
    expect(member.stderr).toContain("writes are slowed to fit the brokers' quota");
    const solutions = (await readSolutions(app.log, app.topics.solutions)).get('default')!;
    expect(solutions.length).toBeGreaterThan(2);
    if (mode === 'events') await app.verify();
    else expect(solutions.at(-1)!.status).toBe('met');
  },
);
