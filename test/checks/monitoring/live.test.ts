import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { it } from '../../support/service.js';
import { ROOT, runTool } from '../tools.js';
import { eventually, fillVariables, isOptional, PANELS } from './dashboard.js';
import { ALERTS, startPrometheus } from './prometheus.js';

const read = (path) => readFileSync(join(ROOT, path), 'utf8');
const REGIONS = ['north', 'south', 'east', 'west', 'say "hi"\\\n', 'Zürich'];

it('Prometheus, scraping two members, has data for every panel and alert', async ({ createApp }) => {
  const settings = { input: { groupBy: 'region' }, problem: { objective: 'coverage', target: 3 } };
  const app = await createApp(settings, { partitions: 4 });
  const members = await Promise.all([app.start(), app.start()]);
  const prometheus = await startPrometheus(members);
  // A rate needs a scrape from before the records.
  await eventually(() => prometheus.values('count(streamcover_input_lag_records) by (instance)')).toEqual([2, 2]);

  const sites = (region) => [1, 2, 3].map((item) => ({ id: `site-${item}`, weight: item, items: [item], region }));
  await app.send([...REGIONS.flatMap(sites), '{ not JSON']);
  await eventually(() => prometheus.values('sum(streamcover_groups{status="met"})')).toEqual([REGIONS.length]);
  expect(await prometheus.values('count by (group) (streamcover_stored_weight)')).toEqual(REGIONS.map(() => 1));

  const fill = await fillVariables(prometheus, REGIONS);
  for (const { title, targets } of PANELS) {
    for (const { expr } of targets.filter(({ expr }) => !isOptional(expr))) {
      await eventually(async () => [title, expr, await prometheus.values(fill(expr))]).not.toEqual([title, expr, []]);
    }
  }
  const shown = (title) => prometheus.values(fill(PANELS.find((panel) => panel.title === title).targets[0].expr));
  const firstRow = { 'Target reached': 1, 'Groups below target': 0, Cost: 36, 'Input lag': 0, 'Ready members': 2 };
  for (const [title, value] of Object.entries(firstRow)) await eventually(() => shown(title)).toEqual([value]);

  for (const series of ALERTS.flatMap(({ expr }) => expr.match(/streamcover_\w+\{.*?\}/g) ?? [])) {
    expect((await prometheus.values(series)).length > 0, series).toBe(!isOptional(series));
  }
  const raised = async () => (await prometheus.ask('alerts')).alerts.map(({ labels, state }) => ({ ...labels, state }));
  await eventually(raised).toMatchObject([
    { alertname: 'StreamcoverDeadLetters', reason: 'invalid-json', state: 'firing' },
  ]);

  for (const member of members) {
    const metrics = await (await fetch(`${member.url}/metrics`)).text();
    await runTool('promtool', ['check', 'metrics'], { input: metrics });
    const names = [...metrics.matchAll(/^# TYPE (streamcover_\w+)/gm)].map(([, name]) => name);
    expect(names.filter((name) => !read('docs/monitoring.md').includes(`\`${name}\``))).toEqual([]);
  }

  // The survivor takes the groups over, and each is still counted once.
  await members[0].stop();
  await eventually(() => shown('Ready members')).toEqual([1]);
  await eventually(() => shown('Cost')).toEqual([36]);
});
