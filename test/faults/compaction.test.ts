import { expect } from 'vitest';
import { readChangelog, readTopic } from '../support/checker.js';
import { SITES_PROBLEM, siteStream } from '../support/service-input.js';
import { EAGER_CLEANING, transactionalProducer } from '../support/service-outsider.js';
import { it, waitFor } from '../support/service.js';

it('restores a compacted changelog, whose size follows the state and not the stream', async ({ createApp }) => {
  const app = await createApp({ problem: SITES_PROBLEM, service: { commitIntervalMs: 0 } }, { partitions: 2 });
  const { changelog: topic } = app.topics;
  await app.log.createTopic({ name: topic, partitions: 1, config: EAGER_CLEANING });
  const next = siteStream({ halfLife: 300 });
  const intruder = await transactionalProducer(app, `${app.id}-crashed`);

  /** What a member leaves when it dies before its commit. If this were read, the state would not add up. */
  async function abortTransaction() {
    const transaction = await intruder.transaction();
    await transaction.send({ topic, messages: [{ key: '["group","default"]', value: null }] });
    await transaction.abort();
  }

  /** Runs over more input, and returns how many records the changelog has once the cleaner is done. */
  async function sizeAfter(chunks: number) {
    await app.start();
    for (let chunk = 0; chunk < chunks; chunk++) {
      await app.send(next(1000));
      await app.drained();
    }
    await app.verify();
    const { liveKeys } = await readChangelog(app.log, topic);
    // The cleaner looks only at closed segments, and only a write closes one.
    await waitFor('the cleaner leaves one record for each live key', async () => {
      await abortTransaction();
      return (await readTopic(app.log, topic)).length === liveKeys;
    });
    return liveKeys;
  }

  const early = await sizeAfter(1);
  const [{ end: writtenEarly }] = await app.log.offsets(topic);
  const late = await sizeAfter(6);
  const [{ end: writtenLate }] = await app.log.offsets(topic);
  expect(writtenLate).toBeGreaterThan(5 * writtenEarly);
  expect(late).toBeLessThan(2 * early);

  // The end of the log: the tombstones of a large drop, and then an aborted transaction.
  await app.send([{ id: 'bargain', weight: 0, items: Array.from({ length: 300 }, (_, item) => `i${item}`) }]);
  await app.start();
  await app.verify();
  const after = await app.firstSolution(({ elements }) => elements.includes('bargain'));
  expect(after).toMatchObject({ elements: ['bargain'], storedElements: 1 });
  await abortTransaction();
  await intruder.disconnect();

  await app.send([{ id: 'extra', weight: 0, items: ['new'] }]);
  await app.start();
  expect((await app.verify()).solutions.get('default')).toMatchObject({ elements: ['bargain'], storedElements: 2 });
});
