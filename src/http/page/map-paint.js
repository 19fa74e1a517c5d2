// A canvas, since as many shapes of SVG as there are points would stall the page.
import { tickStep } from 'd3';
import { formatNumber } from './format.js';

/** No red, which is kept for the uncovered. */
const COLOURS = ['#3b82f6', '#14b8a6', '#a78bfa', '#65a30d', '#0ea5e9', '#d4a017', '#6366f1', '#22c55e'];
/** With more points than this in view, lines and round dots would be a blur, and slow. */
const MOST_IN_DETAIL = 12_000;
/** The outlines are too coarse for a closer look than this, in metres for each pixel. */
const FINEST_LAND = 400;
/** Sites, and then points, are named on the map while no more than this many are in view. */
const MOST_NAMES = 30;
const NAME_LENGTH = 24;
const METRES_IN = { km: 1000, m: 1, mi: 1609.344 };

/** By the id, so that an element keeps its colour from one solution to the next. */
const colourOf = ({ id }) =>
  [...id].reduce((hash, sign) => (hash * 31 + sign.codePointAt(0)) % 9973, 7) % COLOURS.length;

function circle(context, [x, y], radius) {
  context.moveTo(x + radius, y);
  context.arc(x, y, radius, 0, 2 * Math.PI);
}

function trace(context, style, addShapes) {
  context.save();
  Object.assign(context, style);
  context.beginPath();
  addShapes();
  if (style.fillStyle) context.fill();
  if (style.strokeStyle) context.stroke();
  context.restore();
}

/** The room that each of so many marks has, in pixels across. */
const roomFor = (count, { width, height }) => Math.sqrt((width * height) / count);

function paintLand(context, { sheet: { land } }, { scale, toScreen, width, height }, theme) {
  const isShown = land && 1 / scale >= FINEST_LAND;
  context.fillStyle = theme(isShown ? 'sea' : 'land');
  context.fillRect(0, 0, width, height);
  if (!isShown) return;
  context.save();
  context.transform(scale, 0, 0, scale, ...toScreen({ x: 0, y: 0 }));
  Object.assign(context, {
    fillStyle: theme('land'),
    strokeStyle: theme('border'),
    lineWidth: 1 / scale,
    lineJoin: 'round',
  });
  context.fill(land);
  context.stroke(land);
  context.restore();
}

function paintPoints(context, { sites }, visible, camera, theme) {
  const { toScreen } = camera;
  const isDetailed = visible.length <= MOST_IN_DETAIL;
  const size = Math.max(0.4, Math.min(3.5, roomFor(visible.length, camera) / 5));
  const colours = sites.map(colourOf);
  const squares = (points, fillStyle, half) => {
    context.fillStyle = fillStyle;
    for (const [x, y] of points.map(toScreen)) context.fillRect(x - half, y - half, 2 * half, 2 * half);
  };
  for (const [index, colour] of COLOURS.entries()) {
    const points = visible.filter(({ site }) => colours[site] === index);
    if (!isDetailed) {
      squares(points, colour, size);
      continue;
    }
    // One long path takes far more time than many short ones.
    for (const point of points) {
      const at = toScreen(point);
      trace(context, { strokeStyle: colour, globalAlpha: 0.4 }, () => {
        context.moveTo(...at);
        context.lineTo(...toScreen(sites[point.site]));
      });
      trace(context, { fillStyle: colour }, () => circle(context, at, size));
    }
  }
  const uncovered = visible.filter(({ missing }) => missing > 0);
  const arm = Math.max(size + 1, Math.min(4, roomFor(uncovered.length, camera) / 14));
  if (!isDetailed && arm < 2) return squares(uncovered, theme('uncovered'), size + 0.2);
  // A cross, so that it differs by more than its colour.
  for (const [x, y] of uncovered.map(toScreen)) {
    trace(context, { strokeStyle: theme('uncovered'), lineWidth: 1.5 }, () => {
      for (const side of [-arm, arm]) {
        context.moveTo(x - arm, y - side);
        context.lineTo(x + arm, y + side);
      }
    });
  }
}

/** A name that would cover an earlier one is left out. */
function paintNames(context, sites, points, { toScreen }, theme) {
  const named = sites.length + points.length <= MOST_NAMES ? [...sites, ...points] : sites;
  if (named.length > MOST_NAMES) return;
  const taken = [];
  Object.assign(context, { fillStyle: theme('text'), strokeStyle: theme('land'), lineWidth: 3, lineJoin: 'round' });
  for (const place of named) {
    context.font = `${place.site === undefined ? 'bold ' : ''}12px system-ui, sans-serif`;
    const name = place.id.length > NAME_LENGTH ? `${place.id.slice(0, NAME_LENGTH)}…` : place.id;
    const [[x, y], { width }] = [toScreen(place), context.measureText(name)];
    if (taken.some((other) => Math.abs(other.y - y) < 14 && x < other.x + other.width && other.x < x + width)) continue;
    taken.push({ x, y, width });
    context.strokeText(name, x + 8, y - 6);
    context.fillText(name, x + 8, y - 6);
  }
}

function paintScale(context, { sheet, unit }, { scale, y, height }, theme) {
  const perPixel = sheet.unitsAt(y) / scale / (METRES_IN[unit] ?? 1);
  const length = tickStep(0, 90 * perPixel, 1);
  Object.assign(context, { fillStyle: theme('text'), font: '11px system-ui, sans-serif' });
  context.fillRect(12, height - 14, length / perPixel, 2);
  context.fillText(`${formatNumber(length)} ${unit ?? ''}`, 12, height - 20);
}

function paintMarked(context, { sheet, reach, sites }, place, { scale, toScreen }, theme) {
  const site = place.site === undefined ? place : sites[place.site];
  trace(context, { strokeStyle: theme('text'), lineWidth: 1.5 }, () => {
    circle(context, toScreen(place), 7);
    if (site && reach) circle(context, toScreen(site), (reach / sheet.unitsAt(site.y)) * scale);
  });
}

/** Returns the number of points that are in view. */
export function paint(canvas, layout, camera, marked) {
  const { width, height, toScreen } = camera;
  [canvas.width, canvas.height] = [width * devicePixelRatio, height * devicePixelRatio];
  const context = canvas.getContext('2d');
  context.scale(devicePixelRatio, devicePixelRatio);
  const style = getComputedStyle(canvas);
  const theme = (name) => style.getPropertyValue(`--${name}`);
  const isInView = (place) => {
    const [x, y] = toScreen(place);
    return x >= 0 && x <= width && y >= 0 && y <= height;
  };
  const [points, sites] = [layout.points.filter(isInView), layout.sites.filter(isInView)];
  paintLand(context, layout, camera, theme);
  paintPoints(context, layout, points, camera, theme);
  const size = Math.max(0.8, Math.min(6, roomFor(sites.length, camera) / 14));
  const siteStyle = { fillStyle: theme('text'), strokeStyle: theme('card'), lineWidth: size / 3 };
  const givenStyle = { ...siteStyle, fillStyle: theme('card'), strokeStyle: theme('text') };
  for (const site of sites)
    trace(context, site.isGiven ? givenStyle : siteStyle, () => circle(context, toScreen(site), size));
  paintNames(context, sites, points, camera, theme);
  if (marked) paintMarked(context, layout, marked, camera, theme);
  paintScale(context, layout, camera, theme);
  return points.length;
}
