// test/faults/tables.test.ts has the large table, the other goals and the faults.
import { expect } from 'vitest';
import { it } from '../../support/service.js';

it('follows a table through a new price, an unusable update and a delete', async ({ createApp }) => {
  const app = await createApp({ input: { mode: 'table' }, problem: { objective: 'coverage', target: 3, effort: 0 } });
  const write = (rows) => app.sendRows(Object.entries(rows));
  const row = (weight, items) => ({ weight, items: [...items] });
  await write({ a: row(1, 'xy'), b: row(1, 'z'), c: row(2, 'z') });
  await app.start();
  await app.solution(({ weight }) => weight === 2);
  await write({ far: row(900, 'xyz'), gone: row(800, 'xyz'), a: row(5, 'xy'), b: '{"weight":' });
  await app.solution(({ weight }) => weight === 7);
  await app.send([row(0, 'xyz')]);
  await write({ gone: null, c: null });

  const { solutions, deadLetters } = await app.verifyChanges();
  expect(solutions.get('default')).toMatchObject({ elements: ['far'], settled: true });
  expect(deadLetters.map(({ key }) => key && String(key))).toEqual(['b', null]);
});
