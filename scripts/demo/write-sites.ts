// Writes the ZIP codes, which are both the sites and the points to reach: tsx scripts/demo/write-sites.ts [FILE]
import { createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { inArrivalOrder, readZipCodes, toJsonLines } from './zip-codes.js';

const file = process.argv[2];
const lines = [toJsonLines(inArrivalOrder(readZipCodes()))];
try {
  await pipeline(lines, file === undefined ? process.stdout : createWriteStream(file));
} catch (error) {
  if ((error as NodeJS.ErrnoException).code !== 'EPIPE') throw error;
}
