// Judges an answer with none of streamcover's code.
import TinyQueue from 'tinyqueue';
import { distanceKm, RADIUS_KM, type Site, type ZipCode } from './zip-codes.js';

export function countServed(
  zipCodes: readonly ZipCode[],
  depotZips: ReadonlySet<string>,
  customers = zipCodes,
): number {
  const depots = zipCodes.filter(({ zip }) => depotZips.has(zip));
  // A degree of latitude is over 100 km.
  const reaches = (depot: ZipCode, code: ZipCode): boolean =>
    Math.abs(depot.latitude - code.latitude) < RADIUS_KM / 100 && distanceKm(depot, code) <= RADIUS_KM;
  return customers.filter((code) => depots.some((depot) => reaches(depot, code))).length;
}

/** Always opens the site that serves the most new ZIP codes, the first in the list on a tie. */
export function greedyDepotCount(sites: readonly Site[], target: number): number {
  const queue = new TinyQueue(
    sites.map(({ serves }, index) => ({ serves, index })),
    (a, b) => b.serves.length - a.serves.length || a.index - b.index,
  );
  const served = new Set<string>();
  let depots = 0;
  while (served.size < target) {
    const best = queue.pop()!;
    const serves = best.serves.filter((zip) => !served.has(zip));
    if (serves.length < best.serves.length) {
      queue.push({ ...best, serves });
      continue;
    }
    for (const zip of serves) served.add(zip);
    depots++;
  }
  return depots;
}
