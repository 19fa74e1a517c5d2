import { graph } from './panels.js';
import { APPLICATION, group, ifAllHave, member, rate } from './queries.js';

const bytesRead = (match: '=' | '!='): string =>
  `increase(streamcover_input_bytes_total{${APPLICATION}, purpose${match}"screen"}[1h])`;

export const reviewPanels = [
  graph({
    title: 'Gap to the optimum',
    description: 'With problem.prove: the widest proved gap among the chosen groups, once each has one. 0 is optimal.',
    unit: 'percentunit',
    queries: { gap: ifAllHave('solution_gap_ratio', `max(${group('solution_gap_ratio')})`) },
  }),
  graph({
    title: 'Time unsettled',
    description:
      'The longest wait for a review among the chosen groups. Under steady change it can go on rising, which does no ' +
      'harm while reviews finish.',
    unit: 's',
    queries: {
      longest: `time() - min(${group('unsettled_timestamp_seconds')}) or 0 * count(${group('solution_weight')})`,
    },
  }),
  graph({
    title: 'Unsettled and unstable groups',
    description:
      "For an unsettled group the paper's guarantee does not hold at present. An unstable one has a review or a " +
      'search still to do. The answers of both are true.',
    queries: { unsettled: `sum(${member('unsettled_groups')})`, unstable: `sum(1 - ${group('solution_stable')})` },
  }),
  graph({
    title: 'Withdrawals',
    description: 'Stored elements that went, by cause. A missing one is one that a review did not find in the input.',
    unit: 'ops',
    queries: { '{{cause}}': `sum by (cause) (${rate('withdrawals_total')})` },
  }),
  graph({
    title: 'Reviews and rebuilds',
    description: 'Each minute. Every member reviews its own partitions, and every group is rebuilt by itself.',
    queries: {
      'reviews, for each member': `60 * avg(${rate('review_duration_seconds_count')})`,
      rebuilds: `60 * sum(${rate('rebuilds_total')})`,
    },
  }),
  graph({
    title: 'Review time',
    description: "The mean over the last hour. A review ends with the slowest member's part.",
    unit: 's',
    queries: {
      '{{instance}}':
        `increase(${member('review_duration_seconds_sum')}[1h])` +
        ` / (increase(${member('review_duration_seconds_count')}[1h]) > 0)`,
    },
  }),
  graph({
    title: 'Records reviewed',
    description: 'Input records read again, counted as each review ends. Few should be forwarded.',
    unit: 'rps',
    width: 12,
    queries: { '{{outcome}}': `sum by (outcome) (${rate('review_records_total')})` },
  }),
  graph({
    title: 'Bytes read again',
    description: 'For each byte of new input, over the last hour. A large table with few changes has a high figure.',
    width: 12,
    queries: { '{{purpose}}': `sum by (purpose) (${bytesRead('!=')}) / scalar(sum(${bytesRead('=')}) > 0)` },
  }),
];
