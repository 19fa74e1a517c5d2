import { expect, test } from 'vitest';
import { startScriptedMember, WITH_DEMAND } from '../../http/member.js';
import { runTool } from '../tools.js';
import { eventually, fillVariables, isOptional, PANELS } from './dashboard.js';
import { ALERTS, startPrometheus } from './prometheus.js';

// A real member cannot be made to have waited for an hour, so here the test sets what two members report.
test('bounds, conflicts, a demand and an overdue review reach the dashboard and the alert', async () => {
  const [north, south] = await Promise.all([startScriptedMember({}, WITH_DEMAND), startScriptedMember()]);
  north.lags = [{ role: 'demand', partition: 0, lag: 0 }];
  north.publish(
    { group: 'north', lowerBound: 3, upperBound: 120, gap: 0.25, total: 130, unreachable: 5 },
    { demand: 40 },
  );
  south.publish({ group: 'south' });
  const prometheus = await startPrometheus([north, south]);
  await eventually(() => prometheus.values('count(streamcover_guesses)')).toEqual([2]);
  const fill = await fillVariables(prometheus, ['north', 'south']);
  const targets = PANELS.flatMap((panel) => panel.targets);
  const shown = (legend) => prometheus.values(fill(targets.find(({ legendFormat }) => legendFormat === legend).expr));
  const allShown = (...legends) => Promise.all(legends.map(shown));

  // One group's bound says nothing of both.
  expect(await allShown('lower bound', 'upper bound', 'gap', 'conflicts', 'longest')).toEqual([[], [], [], [], [0]]);

  const bounded = { group: 'south', settled: false, lowerBound: 2, upperBound: 200, gap: 0.5 };
  south.publish(bounded, { unsettledSince: Date.now() - 3_600_000 });
  south.events.emit('conflicts', 2);
  north.events.emit('reviewed', { seconds: 8, records: 100, forwarded: 1 });
  north.events.emit('read', 'screen', 500);
  north.events.emit('read', 'review', 2000);
  await eventually(() => allShown('lower bound', 'upper bound', 'gap', 'unsettled')).toEqual([[5], [320], [0.5], [1]]);
  expect((await shown('longest'))[0]).toBeCloseTo(3600, -3);
  for (const { expr } of targets.filter(({ expr }) => isOptional(expr))) {
    await eventually(async () => [expr, await prometheus.values(fill(expr))]).not.toEqual([expr, []]);
  }

  for (const series of ALERTS.flatMap(({ expr }) => expr.match(/streamcover_\w+\{.*?\}/g)).filter(isOptional)) {
    expect(await prometheus.values(series), series).not.toEqual([]);
  }
  const raised = async () => (await prometheus.ask('alerts')).alerts.map(({ labels }) => labels.alertname);
  await eventually(raised).toEqual(['StreamcoverUnsettled']);
  await runTool('promtool', ['check', 'metrics'], { input: await (await south.get('/metrics')).text() });
});
