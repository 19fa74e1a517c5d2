import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { parse } from 'yaml';
import { temporaryFolder } from '../../../scripts/launcher/guard.js';
import { ROOT, runTool } from '../tools.js';
import { CHART, memberOf, render, VALUES_FILES } from './chart.js';

describe.each([[[]], ...VALUES_FILES.map((name) => [[name]])])('with the values %j', (files) => {
  test('helm lint passes', async () => {
    const flags = files.flatMap((name) => ['--values', `${CHART}/ci/${name}-values.yaml`]);
    expect(await runTool('helm', ['lint', '--strict', CHART, ...flags])).toContain('0 chart(s) failed');
  });

  test('the configuration passes our loader, and shows no ids without a token', async () => {
    const { applicationId, http } = (await memberOf(await render({ files }))).config;
    expect(applicationId).toBe('depots');
    expect(http.page).toBe(http.token !== undefined);
  });
});

test('the Service and the budget select members alone, and the network policy Jobs too', async () => {
  const chart = await render({ files: ['customized'] });
  const pods = [chart.one('Deployment').spec.template, chart.one('CronJob').spec.jobTemplate.spec.template, chart.one('Pod')];
  const selects = ({ matchLabels, matchExpressions = [] }) =>
    pods.map(
      ({ metadata: { labels } }) =>
        Object.entries(matchLabels).every(([key, value]) => labels[key] === value) &&
        matchExpressions.every(({ key, values }) => values.includes(labels[key])),
    );
  const policy = chart.one('NetworkPolicy').spec;
  expect(selects({ matchLabels: chart.one('Service').spec.selector })).toEqual([true, false, false]);
  expect(selects(chart.one('PodDisruptionBudget').spec.selector)).toEqual([true, false, false]);
  expect(selects(policy.podSelector)).toEqual([true, true, false]);
  expect(selects(policy.ingress[0].from[0].podSelector)).toEqual([false, false, true]);
  expect(pods.map(({ spec }) => spec.automountServiceAccountToken)).toEqual([false, false, undefined]);
});

test("a problem of one's own takes nothing from the example", async () => {
  const { problem } = (await memberOf(await render({ files: ['minimal'] }))).config;
  expect([problem.target, problem.budget]).toEqual([undefined, 2_500_000]);
});

test('a file of given records is found beside the configuration', async () => {
  const { config } = await memberOf(await render({ files: ['customized'] }));
  expect(config.problem.given).toMatch(/config\/built\.jsonl$/);
});

test("KEDA leaves out the demand's lag, which more members would not cure", async () => {
  const chart = await render({ files: ['demand'] });
  expect((await memberOf(chart)).config).toMatchObject({
    demand: { topic: 'customers', fields: { point: 'lat,lon' } },
    topics: { chosen: 'depots-chosen', assignments: 'depots-assignments' },
  });
  expect(chart.one('ScaledObject').spec.triggers.map(({ metadata }) => metadata.topic)).toEqual(['sites']);
});

test('an autoscaler alone sets the number of members', async () => {
  const replicas = async (name) => (await render({ files: [name] })).one('Deployment').spec.replicas;
  expect(await Promise.all(['minimal', 'secured', 'monitored'].map(replicas))).toEqual([2, undefined, undefined]);
});

test('a change to the configuration or to a file restarts the members', async () => {
  const changes = [{}, { replicaCount: 5 }, { config: { input: { topic: 'other' } } }, { files: { 'a.csv': 'x' } }];
  const charts = await Promise.all(changes.map((values) => render({ values })));
  const sums = charts.map((chart) => chart.one('Deployment').spec.template.metadata.annotations['checksum/config']);
  expect(sums.map((sum) => sum === sums[0])).toEqual([true, true, false, false]);
});

test('files arrive exactly as they were given', async () => {
  const files = {
    'a.csv': '  item;value\r\nZürich;1,5\r\n\r\n',
    'b.js': 'const a = `{{ .x }}` < "\\n";',
    'c.csv': '\ufeffnext line \u0085 separator \u2028 here, and 🚚 \ufffd',
    'd.csv': 'one \u2028 two',
  };
  const escaped = JSON.stringify({ files }).replace(/[\u0085\u2028\ufeff]/g, (c) => `\\u${c.charCodeAt(0).toString(16).padStart(4, '0')}`);
  const { folder } = await memberOf(await render({ values: escaped }));
  for (const [name, text] of Object.entries(files)) expect(readFileSync(join(folder, name), 'utf8')).toBe(text);
});

const limit = (memory) => ({ resources: { limits: { memory } } });

test.each([
  [{}, '--max-old-space-size=1536'],
  [limit('1.5G'), '--max-old-space-size=1072'],
  [limit(2 ** 33), '--max-old-space-size=6144'],
  [limit('640Mi'), '--max-old-space-size=384'],
  [limit('256Mi'), '--max-old-space-size=128'],
  [{ resources: { limits: null } }, undefined],
  [{ heapPercent: 0 }, undefined],
  [{ extraEnv: [{ name: 'NODE_OPTIONS', value: '--trace-warnings' }] }, '--max-old-space-size=1536 --trace-warnings'],
])('with %j, NODE_OPTIONS is %s', async (values, expected) => {
  const [{ env = [] }] = (await render({ values })).one('Deployment').spec.template.spec.containers;
  expect(env).toEqual(expected ? [{ name: 'NODE_OPTIONS', value: expected }] : []);
});

test('the alerts select this release, and the dashboard is the shared one', async () => {
  const chart = await render({ files: ['monitored'] });
  const shared = (name) => readFileSync(join(ROOT, CHART, 'files', name), 'utf8');
  const service = chart.one('Service');
  const { spec: rules } = chart.one('PrometheusRule');
  expect(rules).toEqual(parse(shared('alerts.yml').replace(/(job|deployment)="streamcover"/g, `$1="${service.metadata.name}", namespace="maps"`)));
  const folder = temporaryFolder('rules');
  onTestFinished(folder.remove);
  writeFileSync(join(folder.path, 'rules.yml'), JSON.stringify(rules));
  expect(await runTool('promtool', ['check', 'rules', join(folder.path, 'rules.yml')])).toContain('SUCCESS');

  const { spec: scraping } = chart.one('ServiceMonitor');
  expect(service.metadata.labels).toMatchObject(scraping.selector.matchLabels);
  const { relabelings, metricRelabelings } = parse(shared('../ci/monitored-values.yaml')).serviceMonitor;
  expect(scraping.endpoints).toMatchObject([{ port: service.spec.ports[0].name, relabelings, metricRelabelings }]);

  const dashboard = chart.all('ConfigMap').find(({ metadata }) => metadata.labels.grafana_dashboard === '1');
  expect(dashboard.data['streamcover.json']).toBe(shared('dashboard.json'));
});

test.each([
  [{ replicas: 3 }, 'replicas'],
  [{ config: { http: { port: 0 } } }, '/config/http/port'],
  [{ autoscaling: { hpa: { enabled: true }, keda: { enabled: true } } }, 'not both'],
  [{ autoscaling: { minReplicas: 9 } }, 'is above'],
  [{ page: { enabled: true } }, 'needs page.existingSecret'],
  [{ config: { http: { allowRemote: true } } }, 'remove config.http.allowRemote'],
  [{ config: { kafka: { sasl: { password: 'x' } } } }, 'use secrets.sasl'],
  [{ config: { kafka: { tls: { key: 'x' } } } }, 'use secrets.clientCertificate'],
  [{ config: { schemaRegistry: { url: 'http://a:b@registry' } } }, 'use secrets.schemaRegistry'],
  [{ secrets: { sasl: { existingSecret: 'a' } } }, 'needs config.kafka.sasl.mechanism'],
  [{ files: { 'streamcover.yaml': '' } }, 'made from `config`'],
  [{ files: { a: '' }, binaryFiles: { a: '' } }, 'in both files and binaryFiles'],
  [{ binaryFiles: { a: 'item,value' } }, '/binaryFiles/a'],
  [{ config: { kafka: { sasl: { clientSecret: 'x' } } } }, 'use secrets.sasl'],
  [{ config: { schemaRegistry: { oauth: { clientSecret: 'x' } } } }, 'use secrets.schemaRegistry'],
  [limit('2GB'), 'give it in Mi or Gi'],
  ['config: { input: { fields: { id: no, weight: y } } }', 'config.input.fields.id became true or false'],
  ['config: { demand: { topic: a, fields: { point: [x, y] } } }', 'config.demand.fields.point became true or false'],
  ['config: { demand: { window: 30d } }', 'topic'],
  ['config: { input: { groupBy: on } }', 'config.input.groupBy became true or false'],
  ['config: { problem: { atLeast: { y: 2 } } }', 'a field in config.problem.atLeast became true or false'],
  ['config: { problem: { pinned: [a, 00501] } }', 'config.problem.pinned became 321'],
])('%j is refused', async (values, reason) => {
  await expect(render({ values })).rejects.toThrow(reason);
});
