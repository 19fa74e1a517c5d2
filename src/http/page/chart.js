import { byId, setChildren, svg } from './dom.js';
import { formatNumber, formatShort, formatTime } from './format.js';

const MARGIN = { top: 22, right: 8, bottom: 22, left: 50 };
const LEAST_SPAN_MS = 4000;

/** Round numbers that span zero and all the figures. */
function ticksFor(figures) {
  const least = Math.min(0, ...figures);
  const most = Math.max(0, ...figures);
  const rough = (most - least || 1) / 4;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 2.5, 5].find((multiple) => multiple * power >= rough) ?? 10);
  const first = Math.floor(least / step);
  const last = Math.floor(most / step) + 1;
  return Array.from({ length: Math.min(8, last - first + 1) }, (_, index) => (first + index) * step);
}

function shapes({ points, until, against, width, height }) {
  const ticks = ticksFor(points.flatMap(({ figure, mark }) => [figure, mark ?? 0]));
  const [left, right, top, bottom] = [MARGIN.left, width - MARGIN.right, MARGIN.top, height - MARGIN.bottom];
  const start = points[0].time;
  // A little past the last change, so that its step shows.
  const span = Math.max(LEAST_SPAN_MS, (Math.max(until, points.at(-1).time) - start) * 1.03);
  const x = (time) => left + ((time - start) / span) * (right - left);
  const y = (figure) => bottom - ((figure - ticks[0]) / (ticks.at(-1) - ticks[0])) * (bottom - top);
  const grid = (figure) => svg('line', { class: 'grid', x1: left, x2: right, y1: y(figure), y2: y(figure) });
  const label = (text, place, anchor) => svg('text', { ...place, 'text-anchor': anchor }, text);

  /** A path through one field of the points, broken wherever that is null. */
  function steps(field) {
    const step = ({ time, [field]: figure }, index) => {
      if (figure === null) return '';
      const isJoined = index > 0 && points[index - 1][field] !== null;
      const end = index + 1 < points.length ? x(points[index + 1].time) : right;
      return `${isJoined ? 'V' : `M${x(time)},`}${y(figure)}H${end}`;
    };
    return points.map(step).join('');
  }

  /** Above the plot, where it cannot hide a line. */
  const legend = (mark) => [
    svg('path', { class: 'key', d: `M${right - 23},8H${right}` }),
    label(`${against.name} ${against.format(mark)}`, { class: `${against.field}-label`, x: right - 30, y: 12 }, 'end'),
  ];

  const [line, marks, { mark }] = [steps('figure'), steps('mark'), points.at(-1)];
  return [
    ...ticks.flatMap((tick) => [grid(tick), label(formatShort(tick), { x: left - 8, y: y(tick) + 4 }, 'end')]),
    ...['start', 'middle', 'end'].map((anchor, index) => {
      const time = start + (span * index) / 2;
      return label(formatTime(time), { x: x(time), y: height - 4 }, anchor);
    }),
    svg('path', { class: 'area', d: `${line}V${y(0)}H${left}Z` }),
    svg('path', { class: 'line', d: line }),
    svg('circle', { class: 'point', cx: right, cy: y(points.at(-1).figure), r: 4 }),
    ...(marks === '' ? [] : [svg('path', { class: against.field, d: marks })]),
    ...(mark === null ? [] : legend(mark)),
  ];
}

/** Plots one field of a group's history against another, as steps, since an answer holds until the next one. */
export function drawChart(field, group, against) {
  const id = `${field}-chart`;
  const { timestamp, target, budget, lowerBound, upperBound } = group;
  const latest = { ...group, time: timestamp, goal: target ?? budget, bound: lowerBound ?? upperBound };
  const history = group.history.length > 0 ? group.history : [latest];
  const points = history.map((point) => ({ time: point.time, figure: point[field], mark: point[against.field] }));
  const { width, height } = byId(id).getBoundingClientRect();
  const plot = { points, until: timestamp, against, width, height };
  setChildren(id, plot, () => shapes(plot));
  const [first, last] = [points[0], points.at(-1)].map(({ figure }) => formatNumber(figure));
  byId(id).setAttribute('aria-label', `The ${field} went from ${first} to ${last}.`);
}
