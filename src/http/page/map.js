// The map of who serves whom: what it looks at, and how a reader moves it.
import { least, pointer, select, zoom, zoomIdentity, zoomTransform } from 'd3';
import { byId, setText, show } from './dom.js';
import { formatCount, formatNumber } from './format.js';
import { fit, layOut } from './map-layout.js';
import { paint } from './map-paint.js';

const NEAR_PIXELS = 14;
const STEP_PIXELS = 60;
const ARROWS = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
const ZOOM_KEYS = { '+': 2, '=': 2, '-': 0.5 };

const canvas = byId('map');
const surface = select(canvas);
/** The reader's moves count from `home`, which fits the places. */
let view, layout, home, marked, frame;

const sizeOf = () => ({ width: canvas.clientWidth, height: canvas.clientHeight });
const isAtHome = () => String(zoomTransform(canvas)) === String(zoomIdentity);

function cameraNow() {
  const [{ width, height }, { k, x: right, y: down }] = [sizeOf(), zoomTransform(canvas)];
  const scale = home.scale * k;
  const x = home.x + ((width / 2) * (1 - k) - right) / scale;
  const y = home.y + ((height / 2) * (1 - k) - down) / scale;
  const toScreen = (place) => [width / 2 + (place.x - x) * scale, height / 2 + (place.y - y) * scale];
  return { width, height, x, y, scale, toScreen };
}

function repaint() {
  if (!layout || canvas.clientWidth === 0) return;
  home ??= fit(layout, sizeOf(), true);
  const [drawn, all] = [layout.points.length, view.demand.count];
  const outside = drawn - paint(canvas, layout, cameraNow(), marked);
  const sample = drawn < all ? `The map has a sample of ${formatNumber(drawn)} of the points. ` : '';
  setText('map-note', sample + (outside > 0 ? `${formatCount(outside, 'point is', 'points are')} out of view.` : ''));
}

function repaintSoon() {
  cancelAnimationFrame(frame);
  frame = requestAnimationFrame(repaint);
}

// One finger, or the wheel alone, still scrolls the page.
const isForMap = (event) =>
  event.type === 'wheel' ? event.ctrlKey : event.touches ? event.touches.length > 1 : !event.button;
const moves = zoom().scaleExtent([1e-3, 1e6]).filter(isForMap).on('zoom', repaintSoon);

function lookAt({ x, y, scale }) {
  const { width, height } = sizeOf();
  moves.scaleTo(surface, scale / home.scale);
  moves.translateTo(surface, width / 2 + (x - home.x) * home.scale, height / 2 + (y - home.y) * home.scale);
}

function describe({ id, site, distance, missing, isGiven }) {
  if (isGiven) return `${id} is given.`;
  if (site === undefined) {
    return `${id} is chosen, and serves ${formatCount(view.chosen.find((row) => row.id === id).serves, 'point')}.`;
  }
  if (site < 0) return missing > 0 ? `${id} is uncovered.` : `${id} is not served, and is worth nothing.`;
  const away = distance === null ? '' : `, ${[formatNumber(distance), layout.unit ?? []].flat().join(' ')} away`;
  return `${id} is served by ${layout.sites[site].id}${away}${missing > 0 ? `, and lacks ${formatNumber(missing)}` : ''}.`;
}

function mark(place) {
  if (place === marked) return;
  marked = place;
  setText('map-readout', place ? describe(place) : '');
  repaintSoon();
}

/** A site wins over the points right beside it. */
function markNearest([left, top], withinPixels) {
  const { x, y, scale, width, height } = cameraNow();
  const at = { x: x + (left - width / 2) / scale, y: y + (top - height / 2) / scale };
  const pixelsTo = (place) => Math.hypot(place.x - at.x, place.y - at.y) * scale;
  const nearestOf = (places, limit) => [least(places, pixelsTo)].find((place) => place && pixelsTo(place) <= limit);
  mark(nearestOf(layout.sites, 5) ?? nearestOf(layout.points, withinPixels));
}

function onKey(event) {
  const [arrow, factor, { k }] = [ARROWS[event.key], ZOOM_KEYS[event.key], zoomTransform(canvas)];
  if ((!arrow && !factor) || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  if (arrow) moves.translateBy(surface, ...arrow.map((sign) => (sign * STEP_PIXELS) / k));
  else moves.scaleBy(surface, factor);
  markNearest([canvas.clientWidth / 2, canvas.clientHeight / 2], Infinity);
}

/** `kind` is `sites` or `points`. */
export function findOnMap(kind, id) {
  const place = layout[kind].find((one) => one.id === id);
  canvas.focus();
  mark(place);
  if (!place) return setText('map-readout', `${id} is not in the map's sample.`);
  const closeUp = layout.reach ? (canvas.clientHeight * layout.sheet.unitsAt(place.y)) / (8 * layout.reach) : 0;
  lookAt({ ...place, scale: Math.max(cameraNow().scale, closeUp) });
}

/** A new solution of the same group leaves the map where the reader has put it. */
export function drawMap(next, isOtherGroup) {
  view = next;
  show('map-card', view.map !== null);
  if (isOtherGroup) moves.transform(surface, zoomIdentity);
  if (isAtHome() || !layout) layout = home = undefined;
  layout = view.map ? layOut(view.map, layout) : undefined;
  const kind = marked?.site === undefined ? 'sites' : 'points';
  mark(isOtherGroup || !marked ? undefined : layout?.[kind].find(({ id }) => id === marked.id));
  if (!layout) return;
  show('given-key', view.map.firstGiven !== undefined);
  const { count, uncovered } = view.demand;
  const contents = `${formatCount(view.chosen.length, 'chosen element')} and ${formatCount(count, 'point')}`;
  canvas.setAttribute('aria-label', `A map of ${contents}, with ${formatNumber(uncovered)} uncovered.`);
  repaint();
}

surface.call(moves).style('touch-action', 'pan-y');
surface.on('pointermove click', (event) => event.buttons || markNearest(pointer(event), NEAR_PIXELS));
surface.on('keydown', onKey);
byId('zoom-in').addEventListener('click', () => moves.scaleBy(surface, 2));
byId('zoom-out').addEventListener('click', () => moves.scaleBy(surface, 0.5));
byId('zoom-all').addEventListener('click', () => lookAt(fit(layout, sizeOf(), false)));
matchMedia('(prefers-color-scheme: dark)').addEventListener('change', repaintSoon);
new ResizeObserver(() => {
  if (isAtHome()) home = undefined;
  repaintSoon();
}).observe(canvas);
