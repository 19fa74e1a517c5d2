import { describe, expect } from 'vitest';
import { it } from '../../support/service.js';

describe.concurrent('topics', () => {
  it('are created with the right settings, even when two members start at once', async ({ createApp }) => {
    const app = await createApp({ input: { groupBy: 'region' }, topics: { partitions: 2 } }, { partitions: 0 });
    await Promise.all([app.start(), app.start()]);
    const describe = (suffix) => app.log.describeTopic(`${app.id}-${suffix}`);
    const withPolicy = (policy) => ({ config: { 'cleanup.policy': policy } });
    expect(await describe('input')).toBeDefined();
    expect(await describe('candidates')).toMatchObject({ partitions: 2, ...withPolicy('delete') });
    expect(await describe('changelog')).toMatchObject({ partitions: 2, ...withPolicy('compact') });
    expect(await describe('solutions')).toMatchObject(withPolicy('compact'));
    expect(await describe('dlq')).toMatchObject(withPolicy('delete'));
  });

  it('with wrong settings are refused by name, and no other is created', async ({ createApp }) => {
    const app = await createApp();
    const { candidates, changelog, solutions } = app.topics;
    await app.log.createTopic({ name: changelog, partitions: 1, config: { 'cleanup.policy': 'compact,delete' } });
    await app.log.createTopic({ name: candidates, partitions: 2, config: { 'cleanup.policy': 'compact' } });

    const { code, stderr } = await (await app.spawn()).exited;
    expect(code).toBe(2);
    expect(stderr).toContain(`${changelog} has cleanup.policy=compact,delete`);
    expect(stderr).toContain(`${candidates} has cleanup.policy=compact`);
    expect(stderr).toContain(`${candidates} has 2 partitions`);
    expect(await app.log.describeTopic(solutions)).toBeUndefined();
  });
});
