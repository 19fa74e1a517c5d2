import { expect } from 'vitest';
import { sendDated } from '../support/service-outsider.js';
import { it } from '../support/service.js';

const MINUTE_MS = 60_000;
const site = (id: string, weight: number) => ({ id, weight, items: ['x', 'y', 'z'] });

it('one record from the future counts, and what has expired behind it is read again only once', async ({
  createApp,
}) => {
  const problem = { objective: 'coverage', target: 3, effort: 0 };
  const app = await createApp({ input: { mode: 'table', window: '20m' }, problem }, { partitions: 1 });
  const now = Date.now();
  const expired = Array.from({ length: 6000 }, (_, at) => [site(`old${at}`, 0.5), now - 30 * MINUTE_MS] as const);
  await sendDated(app, [[site('future', 900), now + 50 * MINUTE_MS]]);
  await sendDated(app, [...expired, [site('a', 1), now]]);
  const member = await app.start();
  const bytes = (purpose: string) => member.metric('streamcover_input_bytes_total', { purpose });
  await app.solution(({ weight, stable }) => weight === 1 && stable === true);

  for (const weight of [2, 3, 2000]) {
    await app.sendRows([['a', site('a', weight)]]);
    await app.solution((solution) => solution.settled && solution.weight === Math.min(weight, 900));
  }
  const topic = await bytes('screen');
  expect(await bytes('timestamps')).toBeLessThan(1.5 * topic);
  expect((await bytes('review')) + (await bytes('later-records'))).toBeLessThan(0.5 * topic);
  expect(await app.solution()).toMatchObject({ elements: ['future'] });
});
