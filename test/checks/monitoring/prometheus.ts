import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { parse, stringify } from 'yaml';
import { freePort, temporaryFolder } from '../../../scripts/launcher/index.js';
import { findTool, ROOT, start } from '../tools.js';

const ALERTS_PATH = join(ROOT, 'helm/streamcover/files/alerts.yml');

export const ALERTS = parse(readFileSync(ALERTS_PATH, 'utf8')).groups.flatMap(({ rules }) => rules);

/** A real Prometheus with Compose's configuration, but for its targets and its pace. */
export async function startPrometheus(members) {
  const folder = temporaryFolder('prometheus');
  const config = parse(readFileSync(join(ROOT, 'deploy/prometheus/prometheus.yml'), 'utf8'));
  config.global = { scrape_interval: '1s', evaluation_interval: '1s' };
  config.scrape_configs[0].static_configs[0].targets = members.map(({ url }) => new URL(url).host);
  writeFileSync(join(folder.path, 'prometheus.yml'), stringify(config));
  copyFileSync(ALERTS_PATH, join(folder.path, 'alerts.yml'));

  const address = `127.0.0.1:${await freePort()}`;
  const flags = ['--config.file=prometheus.yml', '--storage.tsdb.path=data', `--web.listen-address=${address}`];
  const server = start([findTool('prometheus'), ...flags], { cwd: folder.path });
  onTestFinished(() => server.stop().then(folder.remove));
  await server.serves(`http://${address}/-/ready`);

  async function ask(path, parameters = {}) {
    const response = await fetch(`http://${address}/api/v1/${path}?${new URLSearchParams(parameters)}`);
    const { data, error } = await response.json();
    if (error) throw new Error(`${JSON.stringify(parameters)}: ${error}`);
    return data;
  }
  /** The finite values that a query has now. */
  const values = async (query) =>
    (await ask('query', { query })).result.map(({ value }) => Number(value[1])).filter(Number.isFinite);
  return { ask, values };
}
