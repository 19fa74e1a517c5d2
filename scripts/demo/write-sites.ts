// Writes the demo's records as JSON Lines: tsx scripts/demo/write-sites.ts [FILE]
import { createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { depotSites, inArrivalOrder } from './zip-codes.js';

const file = process.argv[2];
const lines = inArrivalOrder(depotSites()).map((site) => `${JSON.stringify(site)}\n`);
try {
  await pipeline(lines, file === undefined ? process.stdout : createWriteStream(file));
} catch (error) {
  if ((error as NodeJS.ErrnoException).code !== 'EPIPE') throw error;
}
