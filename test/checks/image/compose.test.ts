import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { readZipCodes, targetFor } from '../../../scripts/demo/zip-codes.js';
import { loadConfig } from '../../../src/cli/config/index.js';
import { ROOT } from '../tools.js';
import { loadCompose } from './compose.js';

const { services } = await loadCompose();
const readYaml = (path) => parse(readFileSync(join(ROOT, path), 'utf8'));
const config = await loadConfig(join(ROOT, 'deploy/compose/streamcover.yaml'), {});

test.each(Object.keys(services))('%s is pinned, checked and on loopback, and has what it needs', (name) => {
  const { image, build, healthcheck, ports = [], volumes = [], depends_on: needs = {} } = services[name];
  if (build === undefined) expect(image).toMatch(/:v?\d+\.\d+\.\d+$/);
  if (name !== 'feed') expect(healthcheck.test[0]).toBe('CMD');
  expect(ports.filter((port) => port.host_ip !== '127.0.0.1')).toEqual([]);
  expect(volumes.filter(({ type, source }) => type === 'bind' && !existsSync(source))).toEqual([]);
  expect(Object.keys(needs).filter((needed) => !services[needed]?.healthcheck.test)).toEqual([]);
});

test('the services name each other by their real addresses', () => {
  const addressOf = (name) => `${name}:${services[name].ports[0].target}`;
  const listener = `://${config.kafka.brokers[0]}`;
  expect(services.kafka.environment.KAFKA_ADVERTISED_LISTENERS).toContain(listener);
  expect(services['schema-registry'].environment.SCHEMA_REGISTRY_KAFKASTORE_BOOTSTRAP_SERVERS).toContain(listener);
  expect(config.schemaRegistry.url).toBe(`http://${addressOf('schema-registry')}`);
  expect(config.http).toMatchObject({ host: '0.0.0.0', port: services['member-1'].ports[0].target });

  const [job] = readYaml('deploy/prometheus/prometheus.yml').scrape_configs;
  expect(job.static_configs[0].targets).toEqual(['member-1', 'member-2'].map(addressOf));
  const [datasource] = readYaml('deploy/grafana/provisioning/datasources/prometheus.yml').datasources;
  expect(datasource.url).toBe(`http://${addressOf('prometheus')}`);
});

test("Grafana finds the chart's dashboard where it is told to look", () => {
  const [provider] = readYaml('deploy/grafana/provisioning/dashboards/streamcover.yml').providers;
  const { volumes, environment } = services.grafana;
  expect(volumes.find(({ target }) => target.startsWith(`${provider.options.path}/`))).toMatchObject({
    source: join(ROOT, 'helm/streamcover/files/dashboard.json'),
    target: environment.GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH,
  });
});

test("the members solve the demo's problem", () => {
  expect(config.problem.target).toBe(targetFor(readZipCodes()));
});
