import * as dashboard from '@grafana/grafana-foundation-sdk/dashboard';
import { demandPanels } from './demand.js';
import { datasource, figure, graph } from './panels.js';
import { APPLICATION, group, ifAllHave, member, percentile, rate, total } from './queries.js';
import { reviewPanels } from './reviews.js';

const bound = (name: string): string => ifAllHave(name, total(name));

const overview = [
  figure({
    title: 'Target reached',
    description:
      'Value as a share of the target, for the group that is furthest from it. With a budget: the share of groups whose answer fits.',
    unit: 'percentunit',
    query:
      `min(${group('solution_value')} / (${member('solution_target')} > 0))` +
      ` or sum(streamcover_groups{${APPLICATION}, status="met"}) / sum(${member('groups')})`,
    colors: ['red', [0.7, 'orange'], [1, 'green']],
  }),
  figure({
    title: 'Groups below target',
    description: 'Groups whose answer is approximate or short. Without groupBy there is one group.',
    query: `sum(streamcover_groups{${APPLICATION}, status!="met"})`,
    colors: ['green', [1, 'orange']],
  }),
  figure({ title: 'Cost', description: 'The weight of the chosen elements.', query: total('solution_weight') }),
  figure({
    title: 'Input lag',
    description: 'Input records that no member has read yet.',
    query: `sum(${member('input_lag_records')})`,
    colors: ['green', [10_000, 'orange'], [1_000_000, 'red']],
  }),
  figure({
    title: 'Input rate',
    description: 'Input records read each second, over all members.',
    unit: 'rps',
    query: `sum(${rate('input_records_total')})`,
  }),
  figure({
    title: 'Ready members',
    description: 'Members that have joined and restored.',
    query: `sum(${member('ready')}) or vector(0)`,
    colors: ['red', [1, 'green']],
  }),
];

const answer = [
  graph({
    title: 'Value against target',
    description: 'Summed over the chosen groups. With a budget and problem.prove, no answer can pass the upper bound.',
    queries: {
      value: total('solution_value'),
      target: total('solution_target'),
      'upper bound': bound('solution_upper_bound'),
    },
  }),
  graph({
    title: 'Weight of the answer',
    description: 'With a target and problem.prove, nothing under the lower bound can reach the target.',
    queries: { weight: total('solution_weight'), 'lower bound': bound('solution_lower_bound') },
  }),
  graph({
    title: 'Elements',
    description: 'Those in the answer, and all that are kept in memory.',
    queries: { chosen: total('solution_elements'), stored: total('stored_elements') },
  }),
  graph({
    title: 'Stored weight',
    description: 'The weight of all stored elements, which is what the algorithm bounds.',
    queries: { 'stored weight': total('stored_weight') },
  }),
  graph({
    title: 'Guesses',
    description: 'Live guesses of the optimum. Cheap elements open more, and a cheaper answer drops some.',
    queries: { guesses: total('guesses') },
  }),
  graph({
    title: 'Groups',
    description: 'By the status of their answer. A limited group has also hit a memory limit.',
    queries: { '{{status}}': `sum by (status) (${member('groups')})`, limited: `sum(${member('limited_groups')})` },
  }),
];

const stream = [
  graph({
    title: 'Input records',
    description: 'The share forwarded to a solver should fall towards zero as the stream goes on.',
    unit: 'rps',
    queries: { '{{outcome}}': `sum by (outcome) (${rate('input_records_total')})` },
  }),
  graph({
    title: 'Candidates',
    description:
      'What the solvers did with the forwarded records. A conflict is a stored id with other content, and calls for input.mode: table.',
    unit: 'rps',
    queries: {
      '{{outcome}}': `sum by (outcome) (${rate('candidates_total')})`,
      conflicts: `sum(${rate('conflicts_total')}) > 0`,
    },
  }),
  graph({
    title: 'Lag',
    description: 'More members cure input lag. Candidates lag means that a solver is the limit.',
    queries: {
      input: `sum(${member('input_lag_records')})`,
      candidates: `sum(${member('candidates_lag_records')})`,
    },
  }),
  graph({
    title: 'Dead letters',
    description: 'Records that could not be used, by reason.',
    unit: 'rps',
    queries: {
      all: `sum(${rate('dead_letters_total')})`,
      '{{reason}}': `sum by (reason) (${rate('dead_letters_total')}) > 0`,
    },
  }),
  graph({
    title: 'Refresh time',
    description: "Working out a group's answer after it stored elements.",
    unit: 's',
    queries: { median: percentile(0.5, 'refresh'), '99th percentile': percentile(0.99, 'refresh') },
  }),
  graph({
    title: 'Commit time',
    description: "A solver's transaction: changelog records, solutions and its offset.",
    unit: 's',
    queries: { median: percentile(0.5, 'commit'), '99th percentile': percentile(0.99, 'commit') },
  }),
];

const members = [
  graph({
    title: 'Restore progress',
    description: 'The share of the changelog that each member has read since it started.',
    unit: 'percentunit',
    width: 8,
    queries: { '{{instance}}': member('restore_progress_ratio') },
  }),
  graph({
    title: 'Rebalances and retries',
    description: 'Each minute, over all members. Steady retries mean an outage.',
    width: 8,
    queries: {
      rebalances: `60 * sum(${rate('rebalances_total')})`,
      'retries: {{cause}}': `60 * sum by (cause) (${rate('retries_total')})`,
    },
  }),
  graph({
    title: 'Throttled',
    description:
      "The share of the time for which the brokers' quotas hold a member back. Raise the quota, or set kafka.compression.",
    unit: 'percentunit',
    width: 8,
    queries: { '{{instance}}': rate('throttled_seconds_total') },
  }),
  graph({
    title: 'CPU',
    description: 'A member is one thread, so about 100% is all that it can use.',
    unit: 'percentunit',
    width: 8,
    queries: { '{{instance}}': `rate(process_cpu_seconds_total{${APPLICATION}}[$__rate_interval])` },
  }),
  graph({
    title: 'Memory',
    description: 'Resident memory. Every member holds a copy of every group while it has room.',
    unit: 'bytes',
    width: 8,
    queries: { '{{instance}}': `process_resident_memory_bytes{${APPLICATION}}` },
  }),
  graph({
    title: 'Memory step',
    description: 'What a member gives up for lack of memory: 0 nothing, 1 copies of groups, 2 guesses, 3 new groups.',
    width: 8,
    queries: { '{{instance}}': member('memory_step') },
  }),
];

function labelVariable(label: string, title: string, series: string): dashboard.QueryVariableBuilder {
  return new dashboard.QueryVariableBuilder(label)
    .label(title)
    .datasource(datasource)
    .query(`label_values(${series}, ${label})`)
    .refresh(dashboard.VariableRefresh.OnTimeRangeChanged)
    .sort(dashboard.VariableSort.AlphabeticalAsc);
}

function withAll(variable: dashboard.QueryVariableBuilder): dashboard.QueryVariableBuilder {
  // Before Prometheus 3, a plain dot does not match a line break in a group's name.
  return variable.includeAll(true).allValue('(?s).*').current({ text: 'All', value: '$__all' });
}

export function buildDashboard(): dashboard.Dashboard {
  const builder = new dashboard.DashboardBuilder('streamcover')
    .uid('streamcover')
    .tags(['streamcover', 'kafka'])
    .refresh('10s')
    .time({ from: 'now-30m', to: 'now' })
    .tooltip(dashboard.DashboardCursorSync.Crosshair)
    .variables([
      new dashboard.DatasourceVariableBuilder('datasource').label('Data source').type('prometheus'),
      withAll(labelVariable('namespace', 'Namespace', 'streamcover_build_info')),
      labelVariable('application', 'Application', 'streamcover_build_info{namespace=~"$namespace"}'),
      withAll(labelVariable('group', 'Group', member('guesses')).multi(true)),
    ]);
  const rows = {
    'Is the target met, at what cost, and is it keeping up?': overview,
    'Answer and state': answer,
    Stream: stream,
    Members: members,
  };
  let id = 0;
  for (const [title, panels] of Object.entries(rows)) {
    builder.withRow(new dashboard.RowBuilder(title).id(++id));
    for (const panel of panels) builder.withPanel(panel.id(++id));
  }
  // A row that holds its panels starts folded, and so asks nothing of those who have no use for it.
  const folded = {
    'Reviews: changing tables, and the gap to the optimum': reviewPanels,
    'Demand from a topic': demandPanels,
  };
  for (const [title, panels] of Object.entries(folded)) {
    const row = new dashboard.RowBuilder(title).id(++id);
    for (const panel of panels) row.withPanel(panel.id(++id));
    builder.withRow(row);
  }
  return builder.build();
}
