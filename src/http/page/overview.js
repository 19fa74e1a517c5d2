// All the groups in one table, with those that need attention first.
import { byId, html, setChildren } from './dom.js';
import { formatCount, formatNumber, formatShare } from './format.js';
import { addressOf, drawHeading, showPart } from './frame.js';
import { drawList, numberColumn, rewind, search } from './list.js';

const STATUSES = ['short', 'approximate', 'met'];
const FILTERS = {
  all: () => true,
  ...Object.fromEntries(STATUSES.map((status) => [status, (row) => row.status === status])),
  unsettled: ({ settled }) => !settled,
  limited: ({ limited }) => limited,
};
const ALWAYS_OFFERED = ['all', 'short', 'met'];

const byName = new Intl.Collator('en', { numeric: true }).compare;
const reached = ({ value, weight, target, budget }) =>
  target === null ? weight / budget : target === 0 ? 1 : value / target;
const by = (figureOf) => (a, b) => figureOf(a) - figureOf(b);
const urgency = (row) => 2 * STATUSES.indexOf(row.status) + Number(row.settled && !row.limited);
const badge = (text, attributes) => html('span', { class: 'badge', ...attributes }, text);

function badgesOf(row) {
  const caveats = ['unsettled', 'limited'].filter((name) => FILTERS[name](row)).map((name) => badge(name));
  return html('span', { class: 'badges' }, badge(row.status, { 'data-status': row.status }), ...caveats);
}

const figureColumn = (title, field) => ({ ...numberColumn(title, field), compare: by((row) => row[field]) });

const columnsFor = (hasBudget) => [
  {
    title: 'Group',
    kind: 'id',
    cell: ({ group }) => html('a', { href: addressOf(group), 'data-key': group }, group),
    compare: (a, b) => byName(a.group, b.group),
  },
  { title: 'Status', kind: 'text', cell: badgesOf, compare: by(urgency) },
  { title: hasBudget ? 'Of budget' : 'Of target', cell: (row) => formatShare(reached(row)), compare: by(reached) },
  figureColumn('Value', 'value'),
  figureColumn('Weight', 'weight'),
  figureColumn('Elements', 'chosen'),
];

const choice = { filter: 'all', column: 1, sign: 1 };
let rows = [];

function choose(changes) {
  Object.assign(choice, changes);
  rewind('groups');
  drawGroups();
}

function drawGroups() {
  const counts = Object.entries(FILTERS)
    .map(([name, holds]) => [name, rows.filter(holds).length])
    .filter(([name, count]) => count > 0 || name === choice.filter || ALWAYS_OFFERED.includes(name));
  setChildren('filters', [counts, choice.filter], () =>
    counts.map(([filter, count]) => {
      const attributes = {
        'aria-pressed': filter === choice.filter,
        'data-key': filter,
        click: () => choose({ filter }),
      };
      return html('button', attributes, `${filter} `, html('strong', {}, formatNumber(count)));
    }),
  );

  const columns = columnsFor(rows[0]?.target === null).map((column, index) => ({
    ...column,
    order: index === choice.column ? (choice.sign > 0 ? 'ascending' : 'descending') : undefined,
    onSort: () => choose({ column: index, sign: index === choice.column ? -choice.sign : 1 }),
  }));
  const { compare } = columns[choice.column];
  const sorted = rows
    .filter(FILTERS[choice.filter])
    .sort((a, b) => choice.sign * compare(a, b) || byName(a.group, b.group));
  const found = search(sorted, byId('groups-search').value, ({ group }) => group);
  drawList('groups', { columns, rows: found, remark: found.length === 0 ? 'No group matches that.' : '' });
}

function verdictOf(groups) {
  const sum = (field) => groups.reduce((total, row) => total + row[field], 0);
  const missed = groups.filter(({ status }) => status !== 'met').length;
  const all = formatCount(groups.length, 'group');
  const total = `Together they choose ${formatCount(sum('chosen'), 'element')}, weighing ${formatNumber(sum('weight'))}.`;
  if (groups[0]?.target === null)
    return `There are ${all}${missed > 0 ? `, with ${formatNumber(missed)} short` : ''}. ${total}`;
  if (missed === 0) return `All ${all} meet their targets. ${total}`;
  return `${formatNumber(missed)} of ${all} ${missed === 1 ? 'misses its target' : 'miss their targets'}. ${total}`;
}

export function drawOverview({ question, terms, groups, asOf }) {
  rows = groups;
  drawHeading({ question: question.replace(/^W/, 'In each group, w'), verdict: verdictOf(groups), terms, asOf });
  showPart('overview');
  drawGroups();
}

byId('groups-search').addEventListener('input', () => choose({}));
