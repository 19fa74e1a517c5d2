import { createRequire } from 'node:module';
import { collectDefaultMetrics, Counter, Gauge, Histogram, Registry } from 'prom-client';
import { RECORD_ERROR_CODES } from '../core/errors.js';
import type { Problem } from '../core/problem.js';
import { type MemberStatus, type Monitor, READ_PURPOSES, WITHDRAWAL_CAUSES } from '../service/monitor.js';
import { GroupMetrics } from './group-metrics.js';

const { version } = createRequire(import.meta.url)('../../package.json') as { version: string };

const DURATION_BUCKETS = [0.001, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 120];
/** A review reads the whole input. */
const REVIEW_BUCKETS = [0.1, 1, 10, 60, 600, 3600];

/** Gauges that are named like counters, which promtool refuses. Each has a twin without the suffix. */
const MISNAMED_DEFAULTS = ['handles', 'requests', 'resources'].map((kind) => `nodejs_active_${kind}_total`);
/** These need a timer that wakes an idle member 100 times a second. nodejs_eventloop_lag_seconds needs none. */
const SAMPLED_DEFAULTS = ['min', 'max', 'mean', 'stddev', 'p50', 'p90', 'p99'].map(
  (figure) => `nodejs_eventloop_lag_${figure}_seconds`,
);

export interface MetricsSettings {
  readonly applicationId: string;
  readonly problem: Problem;
  readonly monitor: Monitor;
  readonly maxGroupLabels: number;
}

export interface Metrics {
  readonly contentType: string;
  scrape(): Promise<string>;
}

export function restoreProgress({ phase, restore }: MemberStatus): number {
  if (phase === 'starting') return 0;
  if (phase !== 'restoring') return 1;
  return restore.done / Math.max(1, restore.done + restore.remaining);
}

function countEvents(registry: Registry, { events }: Monitor, hasDemandTopic: boolean): void {
  const registers = [registry];
  const counter = (name: string, help: string): Counter =>
    new Counter({ name: `streamcover_${name}_total`, help, registers });
  /** Every series starts at zero, or its first rise would be lost on rate(). */
  const counterBy = (name: string, help: string, label: string, values: readonly string[]): Counter => {
    const metric = new Counter({ name: `streamcover_${name}_total`, help, labelNames: [label], registers });
    for (const value of values) metric.inc({ [label]: value }, 0);
    return metric;
  };
  const histogram = (name: string, help: string, buckets = DURATION_BUCKETS): Histogram =>
    new Histogram({ name: `streamcover_${name}_duration_seconds`, help, buckets, registers });

  const refusals = ['turned-down', 'dead-lettered'];
  const input = counterBy('input_records', 'Input records screened.', 'outcome', ['forwarded', ...refusals]);
  const candidates = counterBy('candidates', 'Candidates solved and committed.', 'outcome', ['stored', ...refusals]);
  const deadLetters = counterBy('dead_letters', 'Records sent to the dead-letter topic.', 'reason', RECORD_ERROR_CODES);
  const lost = counter('lost_records', 'Input offsets that were deleted before they were read.');
  const rebalances = counter('rebalances', 'Assignments that this member has received.');
  const retries = counterBy('retries', 'Steps that failed and were tried again.', 'cause', ['unavailable', 'fenced']);
  const refresh = histogram('refresh', "Time to work out a group's answer.");
  const commit = histogram('commit', "Time to commit a solver's transaction.");
  const conflicts = counter('conflicts', 'Records that had a stored id and other content, and were skipped.');
  const withdrawals = counterBy('withdrawals', 'Stored elements that went.', 'cause', WITHDRAWAL_CAUSES);
  const rebuilds = counter('rebuilds', "Times that a group's guesses were started afresh.");
  const review = histogram('review', "Time to read this member's input partitions again.", REVIEW_BUCKETS);
  const reread = counterBy('review_records', 'Input records read again.', 'outcome', ['forwarded', 'turned-down']);
  const bytes = counterBy('input_bytes', 'Bytes read from the input topic.', 'purpose', READ_PURPOSES);

  events.on('read', (purpose, count) => bytes.inc({ purpose }, count));
  events.on('screened', ({ forwarded, turnedDown, deadLettered }) => {
    input.inc({ outcome: 'forwarded' }, forwarded);
    input.inc({ outcome: 'turned-down' }, turnedDown);
    input.inc({ outcome: 'dead-lettered' }, deadLettered);
  });
  events.on('solved', ({ stored, turnedDown, deadLettered }) => {
    candidates.inc({ outcome: 'stored' }, stored);
    candidates.inc({ outcome: 'turned-down' }, turnedDown);
    candidates.inc({ outcome: 'dead-lettered' }, deadLettered);
  });
  events.on('deadLetters', (reason, count) => deadLetters.inc({ reason }, count));
  events.on('inputLost', (offsets) => lost.inc(offsets));
  events.on('rebalanced', () => rebalances.inc());
  events.on('retried', (cause) => retries.inc({ cause }));
  events.on('refreshed', (seconds) => refresh.observe(seconds));
  events.on('committed', (seconds) => commit.observe(seconds));
  events.on('conflicts', (count) => conflicts.inc(count));
  events.on('withdrawn', (cause, count) => withdrawals.inc({ cause }, count));
  events.on('rebuilt', () => rebuilds.inc());
  events.on('reviewed', ({ seconds, records, forwarded }) => {
    review.observe(seconds);
    reread.inc({ outcome: 'forwarded' }, forwarded);
    // What a review forwards can include withdrawals, for which it read no record.
    reread.inc({ outcome: 'turned-down' }, Math.max(0, records - forwarded));
  });
  if (!hasDemandTopic) return;
  const demand = counterBy('demand_records', 'Demand records read.', 'outcome', ['taken', 'dead-lettered']);
  events.on('demandRead', ({ taken, deadLettered }) => {
    demand.inc({ outcome: 'taken' }, taken);
    demand.inc({ outcome: 'dead-lettered' }, deadLettered);
  });
}

function watchMember(registry: Registry, monitor: Monitor, hasDemandTopic: boolean): void {
  const watch = (name: string, help: string, labelNames: string[], update: (gauge: Gauge) => void): void => {
    const gauge: Gauge = new Gauge({
      name: `streamcover_${name}`,
      help,
      labelNames,
      registers: [registry],
      collect: () => update(gauge),
    });
  };
  const watchStatus = (name: string, help: string, read: (status: MemberStatus) => number | boolean): void =>
    watch(name, help, [], (gauge) => gauge.set(Number(read(monitor.status()))));

  for (const role of ['input', 'candidates', ...(hasDemandTopic ? ['demand'] : [])]) {
    const help = `Offsets not yet read in each ${role} partition that this member holds.`;
    watch(`${role}_lag_records`, help, ['partition'], (gauge) => {
      gauge.reset();
      for (const held of monitor.lags()) if (held.role === role) gauge.set({ partition: held.partition }, held.lag);
    });
  }
  watchStatus('ready', '1 if /readyz answers 200.', (status) => status.ready);
  watchStatus('paused', '1 while reading the input waits for the solvers.', (status) => status.paused);
  const steps = 'What this member gives up for lack of memory: 0 nothing, 1 copies of groups, 2 guesses, 3 new groups.';
  watchStatus('memory_step', steps, (status) => status.memoryStep);
  watchStatus('restore_progress_ratio', 'Share of the changelog read since the start.', restoreProgress);
  const throttled: Counter = new Counter({
    name: 'streamcover_throttled_seconds_total',
    help: "Time for which the brokers' quotas have held this member back.",
    registers: [registry],
    collect() {
      throttled.reset();
      throttled.inc(monitor.status().throttledSeconds);
    },
  });
}

export function createMetrics({ applicationId, problem, monitor, maxGroupLabels }: MetricsSettings): Metrics {
  const registry = new Registry();
  registry.setDefaultLabels({ application: applicationId });
  const hasDemandTopic = problem.objective.demand?.table?.isChanging === true;
  const groups = new GroupMetrics(registry, monitor, maxGroupLabels, hasDemandTopic);
  watchMember(registry, monitor, hasDemandTopic);
  countEvents(registry, monitor, hasDemandTopic);
  new Gauge({
    name: 'streamcover_build_info',
    help: 'Always 1. The labels say what runs.',
    labelNames: ['version', 'objective'],
    registers: [registry],
  }).set({ version, objective: problem.objective.name }, 1);

  collectDefaultMetrics({ register: registry, eventLoopMonitoringPrecision: 60_000 });
  for (const name of [...MISNAMED_DEFAULTS, ...SAMPLED_DEFAULTS]) registry.removeSingleMetric(name);

  return {
    contentType: registry.contentType,
    scrape() {
      groups.update();
      return registry.metrics();
    },
  };
}
