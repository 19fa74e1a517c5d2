// Where a map's places lie on a flat sheet, with y downward, and which part of that sheet to show.
import { geoMercator, geoPath } from 'd3';
import { feature } from 'topojson-client';
import world from 'world-atlas/countries-110m.json';

const RADIANS = Math.PI / 180;
const EARTH_RADIUS_METRES = 6_371_000;
/** The projection has no room for the poles. */
const LAST_LATITUDE = 85;
const STRAY_SHARE = 0.02;

const PLANE = { place: (first, second) => [first, -second], unitsAt: () => 1 };

/** A Mercator sheet in metres at the equator. It is cut opposite the places, so the date line parts no neighbours. */
function earthAround(rows) {
  const sum = (wave) => rows.reduce((total, [, , longitude]) => total + wave(longitude * RADIANS), 0);
  const middle = 10 * Math.round(Math.atan2(sum(Math.sin), sum(Math.cos)) / RADIANS / 10);
  const projection = geoMercator().rotate([-middle, 0]).scale(EARTH_RADIUS_METRES).translate([0, 0]).precision(0);
  const land = new Path2D();
  geoPath(projection, land)(feature(world, world.objects.countries));
  return {
    land,
    place: (latitude, longitude) =>
      projection([longitude, Math.max(-LAST_LATITUDE, Math.min(LAST_LATITUDE, latitude))]),
    unitsAt: (y) => 1 / Math.cosh(y / EARTH_RADIUS_METRES),
  };
}

/** `former` is the layout to stay in line with, once the reader has moved the map. */
export function layOut({ unit, reach, sites, firstGiven = Infinity, points }, former) {
  const sheet = former?.sheet ?? (unit === null ? PLANE : earthAround(points));
  const placed = ([id, first, second, site, distance, missing]) => {
    const [x, y] = sheet.place(first, second);
    return { id, x, y, site, distance, missing };
  };
  const placedSite = (row, at) => ({ ...placed(row), isGiven: at >= firstGiven });
  return { sheet, unit, reach, sites: sites.map(placedSite), points: points.map(placed) };
}

/** The range of the values. With `skipsStrays`, a few that lie far from all others do not count. */
function rangeOf(values, skipsStrays) {
  const sorted = Float64Array.from(values).sort();
  const strays = skipsStrays ? Math.floor(sorted.length * STRAY_SHARE) : 0;
  const [low, high] = [sorted[strays], sorted[sorted.length - 1 - strays]];
  const margin = (high - low) / 5;
  return [sorted.find((value) => value >= low - margin), sorted.findLast((value) => value <= high + margin)];
}

/** The middle of the places, and the pixels for each unit of the sheet at which they fill the canvas. */
export function fit({ sites, points, reach }, { width, height }, skipsStrays) {
  const places = points.concat(sites);
  const [[left, right], [top, bottom]] = ['x', 'y'].map((axis) =>
    rangeOf(
      places.map((place) => place[axis]),
      skipsStrays,
    ),
  );
  const least = 2 * reach || Math.max(right - left, bottom - top) || 1;
  const scale = 0.9 * Math.min(width / Math.max(right - left, least), height / Math.max(bottom - top, least));
  return { x: (left + right) / 2, y: (top + bottom) / 2, scale };
}
