// Every table on the pages. It holds any number of rows, and draws them a part at a time.
import { byId, html, setChildren } from './dom.js';
import { formatNumber } from './format.js';

const ROWS_AT_A_TIME = 200;

/** The rows whose name holds the words: first the one that is equal, then those that start so, then the rest. */
export function search(rows, words, nameOf) {
  const wanted = words.trim().toLowerCase();
  if (wanted === '') return rows;
  const [exact, equal, starting, holding] = [[], [], [], []];
  for (const row of rows) {
    const name = nameOf(row).toLowerCase();
    if (name === wanted) (nameOf(row) === words ? exact : equal).push(row);
    else if (name.includes(wanted)) (name.startsWith(wanted) ? starting : holding).push(row);
  }
  return exact.concat(equal, starting, holding);
}

export const numberColumn = (title, field, help) => ({
  title,
  help,
  cell: (row) => (typeof row[field] === 'number' ? formatNumber(row[field]) : ''),
});

/** `onPick`, if it is given, makes each id a button. */
export const idColumn = (title, field, onPick) => ({
  title,
  kind: 'id',
  cell: ({ [field]: id }) => (onPick ? html('button', { 'data-key': id, click: () => onPick(id) }, id) : (id ?? '')),
});

function headerCell({ title, help, kind = 'number', order, onSort }) {
  const label = onSort ? html('button', { 'data-key': `sort ${title}`, click: onSort }, title) : title;
  const attributes = { ...(help && { title: help }), ...(order && { 'aria-sort': order }) };
  return html('th', { scope: 'col', class: kind === 'id' ? 'wide' : kind, ...attributes }, label);
}

const limits = new Map();

/** Goes back to the first rows, as for another search or group. */
export function rewind(id) {
  limits.delete(id);
  byId(id).scrollTop = 0;
}

/** A column is `{ title, cell(row) }`, and may have a `kind`, which is its class. `remark` goes under the last row. */
export function drawList(id, list) {
  const { columns, rows, remark = '' } = list;
  const limit = limits.get(id) ?? ROWS_AT_A_TIME;
  const shown = rows.slice(0, limit);
  const rest = rows.length - shown.length;
  const showMore = () => {
    limits.set(id, 2 * limit);
    drawList(id, list);
  };
  const rowOf = (row) =>
    html('tr', {}, ...columns.map(({ kind = 'number', cell }) => html('td', { class: kind }, cell(row))));
  setChildren(id, [columns, shown, rest, remark], () => {
    const head = html('thead', {}, html('tr', {}, ...columns.map(headerCell)));
    const body = html('tbody');
    for (const row of shown) body.append(rowOf(row));
    const more = html(
      'button',
      { class: 'more', 'data-key': 'more', click: showMore },
      `Show more (${formatNumber(rest)} left)`,
    );
    return [
      shown.length > 0 ? html('table', {}, head, body) : '',
      rest > 0 ? more : remark && html('p', { class: 'small' }, remark),
    ];
  });
}
