// One group's answer, as both pages show it. Everything here is drawn from one view, so it is all of one solution.
import { elementsCsv } from '../answer/elements-csv.ts';
import { drawCurve } from './curve.js';
import { byId, html, saveFile, setChildren, setText, show } from './dom.js';
import { drawFigures, verdictOf } from './figures.js';
import { formatCount, formatNumber, formatTime } from './format.js';
import { drawHeading, showPart } from './frame.js';
import { drawList, idColumn, numberColumn, rewind, search } from './list.js';
import { drawMap, findOnMap } from './map.js';
import { drawParts } from './parts.js';

let shown;

const countOf = (found, all, noun) => (found === all ? '' : `${formatNumber(found)} of `) + formatCount(all, noun);
const pickerOf = (kind) => (shown.map ? (id) => findOnMap(kind, id) : undefined);

function drawChosen() {
  const { chosen, demand } = shown;
  const rows = search(chosen, byId('search').value, ({ id }) => id);
  const columns = [
    idColumn('Id', 'id', pickerOf('sites')),
    numberColumn('Weight', 'weight'),
    demand && numberColumn('Serves', 'serves', `The ${demand.noun}s that are assigned to it`),
    chosen[0]?.gain !== undefined && numberColumn('Adds', 'gain', 'The value that it adds to the elements above it'),
    chosen[0]?.loss !== undefined && numberColumn('Alone', 'loss', 'The value that would be lost without it'),
  ].filter(Boolean);
  const whyEmpty = chosen.length === 0 ? 'No element is chosen.' : 'No chosen id contains that.';
  setText('chosen-count', countOf(rows.length, chosen.length, 'element'));
  drawList('elements', { columns, rows, remark: rows.length === 0 ? whyEmpty : '' });
}

function remarkOn({ noun, count, uncovered, worst, isWhole, hasSimilarities }, found) {
  const isCut = worst.length < (hasSimilarities ? count : uncovered);
  return [
    worst.length === 0
      ? `Every ${typeof shown.figures.estimate === 'number' ? 'sampled ' : isWhole ? '' : 'known '}${noun} is covered.`
      : found === 0 && 'No listed id contains that.',
    isCut && `Only the first ${formatNumber(worst.length)} are listed. The flag --assign writes them all.`,
    !isWhole && 'More may be uncovered, since only the items of stored elements are known.',
  ];
}

function drawUncovered() {
  const { demand } = shown;
  show('uncovered-card', demand !== null);
  if (demand === null) return;
  const { noun, worst, hasSimilarities } = demand;
  const rows = search(worst, byId('uncovered-search').value, ({ item }) => item);
  const figures = hasSimilarities
    ? [idColumn('Nearest element', 'element'), numberColumn('Similarity', 'similarity')]
    : [numberColumn('Value', 'value'), numberColumn('Lacks', 'missing', 'How much of its need is not met')];
  setText('uncovered-title', hasSimilarities ? 'Least well represented' : 'Uncovered');
  setText('uncovered-count', countOf(rows.length, hasSimilarities ? demand.count : demand.uncovered, noun));
  const columns = [idColumn(noun === 'item' ? 'Item' : 'Point', 'item', pickerOf('points')), ...figures];
  drawList('uncovered', { columns, rows, remark: remarkOn(demand, rows.length).filter(Boolean).join(' ') });
}

const LISTS = [
  ['search', 'elements', drawChosen],
  ['uncovered-search', 'uncovered', drawUncovered],
];

/** With `isOneOfMany`, the header names the group. */
export function drawAnswer(view, { isOneOfMany }) {
  const { group, figures, question, terms, remark } = view;
  const { sequence, timestamp, asOf } = figures;
  const time = asOf ?? timestamp;
  drawHeading({ question, verdict: verdictOf(view), terms, asOf: time && `as of ${formatTime(time)}` });
  showPart('answer', isOneOfMany || group !== 'default' ? group : null);
  if (view === shown) return;
  const isOtherGroup = group !== shown?.group;
  shown = view;
  for (const [field, list, draw] of LISTS) {
    if (isOtherGroup) {
      byId(field).value = '';
      rewind(list);
    }
    draw();
  }
  if (isOtherGroup) rewind('parts');
  const notes = [...figures.notes, ...(remark ? [remark] : [])];
  show('notes', notes.length > 0);
  setChildren('notes', notes, () => notes.map((note) => html('li', {}, note)));
  setText('published', sequence ? `Solution ${formatNumber(sequence)}, published at ${formatTime(timestamp)}` : '');
  drawFigures(view);
  drawParts(view);
  drawMap(view, isOtherGroup);
  drawCurve(view);
}

export const shownGroup = () => shown.group;

export function saveForGroup(group, extension, content) {
  saveFile([byId('application').textContent, group], extension, content);
}

for (const [field, list, draw] of LISTS) {
  byId(field).addEventListener('input', () => {
    rewind(list);
    draw();
  });
}
byId('download-csv').addEventListener('click', () => saveForGroup(shown.group, 'csv', elementsCsv(shown.chosen)));
