import { readFileSync } from 'node:fs';
import { expect, inject } from 'vitest';
import { it } from '../../support/service.js';

const SITES = `id,weight,items,status,zone,Land Lord
shut,1,a|b|c,closed,north,Oak
wide,2,a|b,open,north,Ash
twin,3,a|b,open,north,Elm
far,4,c,open,south,Ash
`;
const CUSTOMERS = 'item,value,town,active\na,50,Oslo,true\nb,40,Oslo,true\nc,1,Hell,true\nd,9,Bodø,false\n';

it.for(['JSON', 'Avro'])('every command follows the rules, on topics in %s', async (format, { createApp }) => {
  const app = await createApp();
  const problem = { objective: 'coverage', target: '90%', targetPer: 'town', atMost: { 'land lord': 1 } };
  const settings = {
    problem,
    input: { mode: 'table', where: { status: ['open'] } },
    demand: { topic: `${app.id}-demand`, where: { active: [true] } },
    schemaRegistry: { url: inject('registryUrl') },
  };
  await app.configure(settings);
  const flags = format === 'Avro' ? ['--avro'] : [];
  expect((await app.run('produce', app.file('sites.csv', SITES), ...flags)).stdout).toContain('sent 4 records');
  await app.run('produce', app.file('customers.csv', CUSTOMERS), '--demand', ...flags);
  const json = async (...args) => JSON.parse((await app.run(...args, '--json')).stdout);

  expect(await app.run('doctor')).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('3 of 4 records match status=open'),
  });
  const solved = await json('solve');
  expect([solved.status, solved.elements.toSorted()]).toEqual(['met', ['far', 'twin']]);

  await app.start();
  await app.solution(({ stable, weight }) => stable && weight === 7);
  const report = app.file('report.html', '');
  expect((await json('solution', '--explain', '--report', report)).rules).toEqual(solved.rules);
  expect(readFileSync(report, 'utf8')).toContain('at most 1 for each land lord');
  expect(await json('why', 'shut')).toMatchObject({ state: 'filtered', reason: expect.stringContaining('"closed"') });
  expect((await json('why', 'wide')).rules).toEqual([expect.stringContaining('"Ash" is at its limit')]);
  expect((await json('why', 'far')).rules).toEqual([expect.stringContaining('"Hell" would have 0')]);

  await app.configure({ ...settings, problem: { ...problem, atLeast: { zoen: 1 }, revision: 1 } });
  const slip = expect.stringContaining('did you mean "zone"?');
  expect(await app.run('doctor')).toMatchObject({ code: 1, stdout: slip });
  expect(await app.run('solve')).toMatchObject({ code: 2, stderr: slip });
});
