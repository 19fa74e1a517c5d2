import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { parse } from 'yaml';
import { temporaryFolder } from '../../../scripts/launcher/guard.js';
import { loadConfig } from '../../../src/cli/config/index.js';
import { ROOT, runTool } from '../tools.js';
import { CHART, layOutPod, render } from './chart.js';

const VALUES_FILES = readdirSync(join(ROOT, CHART, 'ci')).map((name) => name.replace('-values.yaml', ''));
const CUSTOM_KINDS = ['ScaledObject', 'TriggerAuthentication', 'ServiceMonitor', 'PrometheusRule'];
const SECRETS = {
  'kafka-user': { username: 'cover', password: 'kafka-password' },
  'kafka-ca': { 'ca.crt': 'the authority' },
  'kafka-client': { 'user.crt': 'the certificate', 'user.key': 'the key' },
  'registry-user': { username: 'reader', password: 'registry-password' },
  'page-token': { token: 'a-token-for-the-tests' },
};

function configOf(chart) {
  const { container, cwd, env } = layOutPod(chart, SECRETS);
  return loadConfig(join(cwd, container.args.at(-1)), env);
}

/** A YAML file of these documents, for a tool to read. */
function fileOf(...documents) {
  const folder = temporaryFolder('manifests');
  onTestFinished(folder.remove);
  const path = join(folder.path, 'all.yaml');
  writeFileSync(path, documents.map((document) => JSON.stringify(document)).join('\n---\n'));
  return path;
}

const validate = (objects) => runTool('kubernetes-validate', ['--strict', fileOf(...objects)]);

describe.each([[[]], ...VALUES_FILES.map((name) => [[name]])])('with the values %j', (files) => {
  test('helm lint passes', async () => {
    const flags = files.flatMap((name) => ['--values', `${CHART}/ci/${name}-values.yaml`]);
    expect(await runTool('helm', ['lint', '--strict', CHART, ...flags])).toContain('0 chart(s) failed');
  });

  test('the configuration passes our loader, and shows no ids without a token', async () => {
    const { applicationId, http } = await configOf(await render({ files }));
    expect(applicationId).toBe('depots');
    expect(http.page).toBe(http.token !== undefined);
  });
});

test('every built-in object passes the Kubernetes schemas strictly, and a misspelt key does not', async () => {
  const charts = await Promise.all([render(), ...VALUES_FILES.map((name) => render({ files: [name] }))]);
  const builtIn = charts.flatMap(({ objects }) => objects).filter(({ kind }) => !CUSTOM_KINDS.includes(kind));
  const distinct = [...new Map(builtIn.map((object) => [JSON.stringify(object), object])).values()];
  expect((await validate(distinct)).match(/passed for resource/g)).toHaveLength(distinct.length);

  const deployment = charts[0].one('Deployment');
  deployment.spec.template.spec.containers[0].readynessProbe = {};
  await expect(validate([deployment])).rejects.toThrow('readynessProbe');
});

test('both pods meet the restricted standard, and only members are selected', async () => {
  const chart = await render({ files: ['customized'] });
  const [member, tester] = [chart.one('Deployment').spec.template, chart.one('Pod')];
  for (const { spec } of [member, tester]) {
    expect(spec).toMatchObject({
      automountServiceAccountToken: false,
      securityContext: { runAsNonRoot: true, seccompProfile: { type: 'RuntimeDefault' } },
      containers: [{ securityContext: { allowPrivilegeEscalation: false, capabilities: { drop: ['ALL'] } } }],
    });
  }
  const policy = chart.one('NetworkPolicy').spec;
  const selectors = [chart.one('PodDisruptionBudget').spec.selector, policy.podSelector].map((s) => s.matchLabels);
  for (const selector of [chart.one('Service').spec.selector, ...selectors]) {
    expect(member.metadata.labels).toMatchObject(selector);
    expect(tester.metadata.labels).not.toMatchObject(selector);
  }
  expect(tester.metadata.labels).toMatchObject(policy.ingress[0].from[0].podSelector.matchLabels);
});

test('secrets reach the service and KEDA by reference', async () => {
  const chart = await render({ files: ['secured'] });
  const { kafka, schemaRegistry, http } = await configOf(chart);
  expect(kafka.sasl).toEqual({ mechanism: 'scram-sha-512', ...SECRETS['kafka-user'] });
  expect(schemaRegistry).toMatchObject(SECRETS['registry-user']);
  expect(http).toMatchObject(SECRETS['page-token']);
  const tlsFiles = [kafka.tls.caFile, kafka.tls.certFile, kafka.tls.keyFile].map((path) => readFileSync(path, 'utf8'));
  expect(tlsFiles).toEqual(['the authority', 'the certificate', 'the key']);

  const [trigger] = chart.one('ScaledObject').spec.triggers;
  expect(trigger.metadata).toEqual({
    ...{ bootstrapServers: 'kafka-0.kafka:9093,kafka-1.kafka:9093', consumerGroup: 'depots', topic: 'sites' },
    ...{ lagThreshold: '2000000', offsetResetPolicy: 'earliest', sasl: 'scram_sha512', tls: 'enable' },
  });
  const { metadata, spec } = chart.one('TriggerAuthentication');
  expect(trigger.authenticationRef.name).toBe(metadata.name);
  expect(Object.fromEntries(spec.secretTargetRef.map(({ parameter, name, key }) => [parameter, SECRETS[name][key]]))).toEqual(
    { ...SECRETS['kafka-user'], ca: 'the authority', cert: 'the certificate', key: 'the key' },
  );
});

test('an authority alone turns TLS on, and a user name may come from the values', async () => {
  const config = { kafka: { sasl: { mechanism: 'plain', username: 'named' } } };
  const secrets = { ca: { existingSecret: 'kafka-ca' }, sasl: { existingSecret: 'kafka-user' } };
  const { kafka } = await configOf(await render({ values: { config, secrets } }));
  expect(kafka.tls).toEqual({ enabled: true, caFile: expect.any(String) });
  expect(kafka.sasl).toMatchObject({ username: 'named', password: 'kafka-password' });
});

test("a problem of one's own takes nothing from the example", async () => {
  const { problem } = await configOf(await render({ files: ['minimal'] }));
  expect([problem.target, problem.budget]).toEqual([undefined, 2_500_000]);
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
  const files = { 'a.csv': '  item;value\r\nZürich;1,5\r\n\r\n', 'b.js': 'const a = `{{ .x }}` < "\\n";' };
  expect((await render({ values: { files } })).one('ConfigMap').data).toMatchObject(files);
});

test('the alerts select this release, and the dashboard is the shared one', async () => {
  const chart = await render({ files: ['monitored'] });
  const shared = (name) => readFileSync(join(ROOT, CHART, 'files', name), 'utf8');
  const service = chart.one('Service');
  const selector = `job="${service.metadata.name}", namespace="maps"`;
  const { spec: rules } = chart.one('PrometheusRule');
  expect(rules).toEqual(parse(shared('alerts.yml').replaceAll('job="streamcover"', selector)));
  expect(await runTool('promtool', ['check', 'rules', fileOf(rules)])).toContain('SUCCESS');

  const { spec: scraping } = chart.one('ServiceMonitor');
  expect(service.metadata.labels).toMatchObject(scraping.selector.matchLabels);
  expect(scraping.endpoints[0].port).toBe(service.spec.ports[0].name);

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
])('%j is refused', async (values, reason) => {
  await expect(render({ values })).rejects.toThrow(reason);
});
