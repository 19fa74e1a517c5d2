import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import iconv from 'iconv-lite';
import { expect, inject } from 'vitest';
import { parse } from 'yaml';
import { ROOT } from '../tools.js';
import { CHART, VALUES_FILES } from './chart.js';
import { it } from './cluster/site.js';
import { provesAlive } from './elements.js';

const TOKEN = 'a-token-for-the-tests';

it.concurrent("the manual's commands install, test, upgrade and remove a release", async ({ createSite }) => {
  const site = await createSite();
  const manual = readFileSync(join(ROOT, 'docs/deployment.md'), 'utf8');
  const [install, upgrade] = ['install', 'upgrade'].map((verb) => new RegExp(`sh\n(helm ${verb}[^\`]*)`).exec(manual)[1]);
  const { config, ...others } = parse(/```yaml\n([^`]*)/.exec(manual)[1]);
  expect(Object.keys(site.values.config)).toEqual(expect.arrayContaining(Object.keys(config)));
  site.editValues({ ...others, replicaCount: undefined, networkPolicy: { enabled: true } });

  site.node.services.toRefuse = 2;
  const printed = await site.sh(install);
  expect(printed).toMatch(/Waiting: .* gave no answer[^]*Passed: all 2 members/);
  await provesAlive(site, 8);
  const [member] = site.members();
  const [, command] = (await site.steps('Print the current answer')).split(' -- ');
  expect((await member.exec(command.split(' '))).log).toContain('both-for-8');
  for (const path of ['/', '/solutions']) expect((await fetch(`http://${member.ip}:9464${path}`)).status).toBe(404);

  // The next upgrade, for whatever reason, must leave this one's change alone.
  site.editValues({ config: { log: { level: 'debug' } } });
  await site.sh(upgrade);
  expect([member.isStopping, (await member.process.ended).exitCode]).toEqual([true, 0]);
  const { template } = (await site.deployment()).spec;
  await site.apply({ podDisruptionBudget: { maxUnavailable: 2 } });
  expect((await site.deployment()).spec.template).toEqual(template);
  await provesAlive(site, 4);

  const cleanUp = await site.steps('After `helm uninstall`');
  await site.sh(`helm uninstall depots --wait\n${cleanUp}`);
  expect(await site.kubectl('get deployments,cronjobs,services,roles,configmaps --output name')).toBe('configmap/kube-root-ca.crt\n');
});

it.concurrent('the API server takes every object strictly, and each pod as restricted', async ({ createSite }) => {
  const site = await createSite();
  await site.kubectl('create priorityclass streams\nkubectl create namespace monitoring');
  const check = 'create --dry-run=server --validate=strict --warnings-as-errors --filename -';
  let manifests;
  for (const name of VALUES_FILES) {
    manifests = await site.sh(`helm template depots ${CHART} --values ${CHART}/ci/${name}-values.yaml`);
    // The test's pod is admitted only if its account exists.
    const withoutAccounts = manifests.replace(/^ {2}serviceAccountName: .*$/m, '');
    expect(await site.sh(`kubectl ${check}`, withoutAccounts)).toContain('cronjob.batch');
  }
  await expect(site.sh(`kubectl ${check}`, manifests.replace('readinessProbe', 'readynessProbe'))).rejects.toThrow('readynessProbe');
  await expect(site.sh(`kubectl ${check}`, manifests.replaceAll('runAsNonRoot: true', ''))).rejects.toThrow('violate PodSecurity');
});

it.concurrent('a table that is gzipped and not UTF-8 arrives whole, or is refused', async ({ createSite }) => {
  const site = await createSite();
  const table = gzipSync(iconv.encode('item;value\r\nZürich;60\r\nGenève;40\r\n', 'windows-1252'));
  site.file('items.csv.gz', table);
  const problem = { target: 100, itemValues: 'items.csv.gz' };
  await site.deploy({ config: { problem } }, String.raw`--set-file 'files.items\.csv\.gz=items.csv.gz'`);
  await site.app.send(['Zürich', 'Genève'].map((city) => ({ id: city, weight: 1, items: [city] })));
  expect(await site.app.solution(({ elements }) => elements.length === 2)).toMatchObject({ status: 'met', value: 100 });

  await expect(site.sh(`helm upgrade depots ${CHART} --reuse-values`)).rejects.toThrow('items.csv.gz has lost its bytes');
  const { template } = (await site.deployment()).spec;
  await site.apply({ binaryFiles: { 'items.csv.gz': table.toString('base64').replace(/.{20}/g, '$&\n') } });
  await site.sh(`helm upgrade depots ${CHART} --reuse-values`);
  expect((await site.deployment()).spec.template).toEqual(template);
});

it.concurrent('a member gets its heap, its module, the registry and the token of its page', async ({ createSite }) => {
  const site = await createSite();
  await site.kubectl(`create secret generic page --from-literal token=${TOKEN}`);
  await site.kubectl('create secret generic node --from-literal NODE_OPTIONS=--title=ours');
  site.file('unquoted.yaml', 'config: { input: { fields: { id: no, weight: y } } }');
  await expect(site.apply({}, '--values unquoted.yaml')).rejects.toThrow('put the name in quotes');
  await site.deploy({
    page: { enabled: true, existingSecret: 'page' },
    resources: { limits: { memory: '1200Mi' } },
    extraEnvFrom: [{ secretRef: { name: 'node' } }],
    files: {
      'objective.js': `import { coverage } from 'streamcover';
        export default coverage({ values: new Map([['north', 100]]) });`,
    },
    config: {
      schemaRegistry: { url: inject('registryUrl') },
      input: { fields: { id: 'no', weight: 'y' } },
      problem: { objective: './objective.js', target: 100 },
    },
  });
  await site.app.send([{ no: 'one', y: 2, items: ['north'] }]);
  const [member] = site.members();
  const url = `http://${member.ip}:9464/solutions`;
  const read = async () => (await (await fetch(url, { headers: { authorization: `Bearer ${TOKEN}` } })).json())[0];
  expect(await site.until('an answer', read)).toMatchObject({ elements: ['one'], value: 100, weight: 2 });
  expect((await fetch(url)).status).toBe(401);

  const script = 'JSON.stringify([process.title, process.getuid(), v8.getHeapStatistics().heap_size_limit / 2 ** 20])';
  const [title, user, heap] = JSON.parse((await member.exec(['node', '--print', script])).log);
  expect([title, user]).toEqual(['ours', 1000]);
  // V8 adds its young generation.
  expect(heap).toSatisfy((mib) => mib >= 900 && mib <= 1100);
});
