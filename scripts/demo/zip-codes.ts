import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { createRandom, shuffled } from '../../src/core/search/random.js';

export const RADIUS_KM = 50;
export const WITHIN = `${RADIUS_KM}km`;
export const SHARE = 0.9;
export const GOAL = { target: `${100 * SHARE}%`, shareOf: 'all' } as const;

const EARTH_RADIUS_KM = 6371;
const RADIANS = Math.PI / 180;

export interface ZipCode {
  zip: string;
  place: string;
  latitude: number;
  longitude: number;
  /** The rent of a depot there, which is 1 unless it is set. */
  weight?: number;
}

export interface Changes {
  readonly closed: readonly string[];
  readonly repriced: readonly ZipCode[];
}

/** A possible depot: one ZIP code, and every ZIP code within reach of it, itself included. */
export interface Site {
  zip: string;
  place: string;
  serves: string[];
}

/** The US ZIP codes in the vega-datasets package, which has them from GeoNames (CC BY 4.0). */
export function readZipCodes(): ZipCode[] {
  const entry = createRequire(import.meta.url).resolve('vega-datasets');
  const rows = parse<Record<string, string>>(readFileSync(join(dirname(entry), '../data/zipcodes.csv')), {
    columns: true,
  });
  return rows.map((row) => ({
    zip: row.zip_code!,
    place: `${row.city}, ${row.state}`,
    latitude: Number(row.latitude),
    longitude: Number(row.longitude),
  }));
}

/** How many ZIP codes the depots must serve. */
export function targetFor(zipCodes: readonly unknown[]): number {
  return Math.ceil(SHARE * zipCodes.length);
}

/** Along the Earth's surface, by the haversine formula. */
export function distanceKm(from: ZipCode, to: ZipCode): number {
  const north = Math.sin(((to.latitude - from.latitude) * RADIANS) / 2);
  const east = Math.sin(((to.longitude - from.longitude) * RADIANS) / 2);
  const haversine = north ** 2 + Math.cos(from.latitude * RADIANS) * Math.cos(to.latitude * RADIANS) * east ** 2;
  return 2 * EARTH_RADIUS_KM * Math.asin(Math.sqrt(haversine));
}

/** One site for each ZIP code, in the same order, for the offline greedy. */
export function depotSites(zipCodes: readonly ZipCode[] = readZipCodes()): Site[] {
  const sites = zipCodes.map(({ zip, place }): Site => ({ zip, place, serves: [zip] }));
  const northward = zipCodes.map((code, index) => ({ code, site: sites[index]! }));
  northward.sort((a, b) => a.code.latitude - b.code.latitude);
  const reach = RADIUS_KM / EARTH_RADIUS_KM / RADIANS;
  northward.forEach(({ code, site }, position) => {
    // A degree of longitude is shortest at the latitude nearest a pole.
    const reachEast = reach / Math.cos(Math.min(90, Math.abs(code.latitude) + reach) * RADIANS);
    for (let next = position + 1; next < northward.length; next++) {
      const other = northward[next]!;
      if (other.code.latitude - code.latitude > reach) break;
      const east = Math.abs(other.code.longitude - code.longitude);
      if (Math.min(east, 360 - east) > reachEast || distanceKm(code, other.code) > RADIUS_KM) continue;
      site.serves.push(other.code.zip);
      other.site.serves.push(code.zip);
    }
  });
  return sites;
}

/** Which of a ZIP code's fields the service reads. */
export const SITE_FIELDS = { id: 'zip', point: 'latitude,longitude' } as const;

/** A ZIP code as a point to be served. */
export const asCustomer = ({ zip, latitude, longitude }: ZipCode): { id: string; point: number[] } => ({
  id: zip,
  point: [latitude, longitude],
});

export const toJsonLines = (zipCodes: readonly ZipCode[]): string =>
  zipCodes.map((code) => `${JSON.stringify(code)}\n`).join('');

/** The list runs from east to west, and in that order no answer could reach the target until near the end. */
export function inArrivalOrder(zipCodes: readonly ZipCode[]): ZipCode[] {
  return shuffled(zipCodes, createRandom(1));
}

const inStates = (zipCodes: readonly ZipCode[], states: readonly string[]): ZipCode[] =>
  zipCodes.filter(({ place }) => states.includes(place.slice(-2)));

/** The customers of New York, each at the coordinates of some ZIP code in Montana or Wyoming. */
export function movedWest(zipCodes: readonly ZipCode[]): ZipCode[] {
  const homes = inStates(zipCodes, ['MT', 'WY']);
  return inStates(zipCodes, ['NY']).map(({ zip }, index) => ({ ...homes[index % homes.length]!, zip }));
}
