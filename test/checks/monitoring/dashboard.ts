import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { ROOT } from '../tools.js';

const dashboard = JSON.parse(readFileSync(join(ROOT, 'helm/streamcover/files/dashboard.json'), 'utf8'));

/** A folded row holds its panels. */
export const PANELS = dashboard.panels.flatMap((panel) => (panel.type === 'row' ? panel.panels : [panel]));

/** Whether a query has data only with a bound, a review, a conflict or a demand. reviews.test.ts tries those. */
export const isOptional = (query) =>
  /_demand_|_bound|_gap_|_conflicts_|\[1h\]|unsettled_timestamp|finished_reviews/.test(query);

export const eventually = (read) => expect.poll(read, { timeout: 120_000, interval: 500 });

/** Fills in the variables as Grafana does, from the dashboard's own queries for them. */
export async function fillVariables(prometheus, groups) {
  const chosen = { __rate_interval: '5m' };
  const fill = (text) => text.replace(/\$(\w+)/g, (_, name) => chosen[name]);
  for (const { type, name, query, allValue } of dashboard.templating.list) {
    if (type !== 'query') continue;
    const [, series, label] = /^label_values\((.+), (\w+)\)$/.exec(fill(query));
    const options = await prometheus.ask(`label/${label}/values`, { 'match[]': series });
    if (name === 'group') expect(options.toSorted()).toEqual(groups.toSorted());
    chosen[name] = allValue ?? options[0];
  }
  return fill;
}
