import { expect } from 'vitest';
import { SITES_PROBLEM, siteStream } from '../support/service-input.js';
import { transactionalProducer } from '../support/service-outsider.js';
import { it } from '../support/service.js';

it('a takeover behind an open transaction says where it waits, and goes on when that ends', async ({ createApp }) => {
  const app = await createApp({ problem: SITES_PROBLEM }, { partitions: 1 });
  const { changelog: topic } = app.topics;
  const next = siteStream();
  await app.send(next(300));
  const first = await app.start();
  await app.drained();
  await first.stop();

  const outsider = await transactionalProducer(app, `${app.id}-outsider`);
  const transaction = await outsider.transaction();
  const [{ baseOffset }] = await transaction.send({ topic, messages: [{ key: '["group","default"]', value: null }] });
  await app.send(next(300));
  const member = await app.start();
  const warning = await member.until('it warns', () => member.logs().find(({ msg }) => msg.includes('solving waits')));
  expect(warning.msg).toContain(`offset ${baseOffset} in partition 0 of ${topic}`);

  await transaction.abort();
  await outsider.disconnect();
  await app.drained();
  expect(await app.verify()).toMatchObject({ deadLettered: 0 });
});
