// How the answer stands to each part of its rules.
import { html, setText, show } from './dom.js';
import { formatCount, formatNumber, formatShare } from './format.js';
import { drawList } from './list.js';

const ASKS = {
  atLeast: ({ asked }) => `at least ${formatNumber(asked)}`,
  atMost: ({ asked }) => `at most ${formatNumber(asked)}`,
  targetPer: ({ asked, total }) => `a value of ${formatNumber(asked)} out of ${formatNumber(total ?? 0)}`,
  bonus: ({ asked }) => `a bonus of ${formatNumber(asked)} times the score`,
  given: ({ asked }) => formatCount(asked, 'given record'),
};

const isCondition = ({ rule }) => rule !== 'bonus' && rule !== 'given';

function describeReached({ rule, reached, total }) {
  if (rule === 'atLeast' || rule === 'atMost') return formatCount(reached, 'element');
  return `a value of ${formatNumber(reached)}${total ? ` (${formatShare(reached / total)})` : ''}`;
}

function stateOf(part) {
  if (part.met && !isCondition(part)) return '';
  const isFull = part.rule === 'atMost' && part.reached >= part.asked;
  const words = !part.met ? (part.value === null ? 'no such field' : 'short') : isFull ? 'at the limit' : 'met';
  return html('span', { class: 'badge', 'data-status': part.met ? 'met' : 'short' }, words);
}

const COLUMNS = [
  { title: 'Part', kind: 'id', cell: ({ field, value }) => [field ?? 'given', value ?? []].flat().join(': ') },
  { title: 'Rule', kind: 'text', cell: (part) => ASKS[part.rule](part) },
  { title: 'Has', kind: 'text', cell: describeReached },
  { title: 'Status', kind: 'text', cell: stateOf },
];

export function drawParts({ figures: { rules: parts = [] } }) {
  show('parts-card', parts.length > 0);
  if (parts.length === 0) return;
  const conditions = parts.filter(isCondition);
  const met = conditions.filter((part) => part.met).length;
  setText(
    'parts-count',
    conditions.length > 0 ? `${formatNumber(met)} of ${formatCount(conditions.length, 'part')} met` : '',
  );
  drawList('parts', { columns: COLUMNS, rows: parts.toSorted((a, b) => a.met - b.met) });
}
