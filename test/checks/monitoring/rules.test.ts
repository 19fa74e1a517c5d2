import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { ROOT, runTool } from '../tools.js';
import { ALERTS } from './prometheus.js';

const TESTS = 'deploy/prometheus/alerts.test.yml';
const read = (path) => readFileSync(join(ROOT, path), 'utf8');

test("the alerts pass promtool's unit tests", async () => {
  expect(await runTool('promtool', ['test', 'rules', TESTS])).toContain('SUCCESS');
});

test.each(ALERTS)('$alert is tested firing and quiet, and has its row in the manual', ({ alert, expr }) => {
  const cases = parse(read(TESTS)).tests.flatMap((group) => group.alert_rule_test);
  const fires = cases.filter(({ alertname }) => alertname === alert).map((tested) => 'exp_alerts' in tested);
  expect(new Set(fires)).toEqual(new Set([true, false]));
  expect(read('docs/monitoring.md')).toContain(`| \`${alert}\` |`);
  // The chart narrows each rule to its release by replacing these selectors.
  expect(expr.replace(/\w+\{(job|deployment)="streamcover"/g, '')).not.toMatch(/streamcover_|kube_|\bup\b/);
});
