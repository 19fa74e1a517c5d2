import { graph } from './panels.js';
import { member, rate, total } from './queries.js';

export const demandPanels = [
  graph({
    title: 'Size of the demand',
    description: 'Items or points, summed over the chosen groups. Those that all groups share count in each.',
    width: 6,
    queries: { entries: total('demand_entries') },
  }),
  graph({
    title: 'Value of the demand',
    description: 'All of it, what the answer leaves uncovered, and the part of that which no element reaches.',
    width: 6,
    queries: {
      total: total('demand_value'),
      uncovered: total('demand_uncovered_value'),
      unreachable: total('demand_unreachable_value'),
    },
  }),
  graph({
    title: 'Demand records',
    description: 'Every solver reads the whole topic, but each record is counted once.',
    unit: 'rps',
    width: 6,
    queries: { '{{outcome}}': `sum by (outcome) (${rate('demand_records_total')})` },
  }),
  graph({
    title: 'Demand lag',
    description: 'Records of the demand that each solving member has yet to read.',
    width: 6,
    queries: { '{{instance}}': `sum by (instance) (${member('demand_lag_records')})` },
  }),
];
