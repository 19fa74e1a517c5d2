import { createWriteStream } from 'node:fs';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { createRandom, randomBelow } from '../src/core/search/random.js';

export interface GeneratedRecord {
  id: string;
  weight: number;
  items: string[];
}

const ITEM_COUNT = 10_000;

/** The problem that goes with the generated stream: reach 80% of its items. */
export const GENERATED_PROBLEM = { objective: 'coverage', target: 0.8 * ITEM_COUNT } as const;

/**
 * A seeded stream of about 117 bytes a record as JSON: weights from 1 to 100, and 5 to 14 items each. Item i is
 * drawn with a probability that falls as i^(−2/3), so the commonest is some 1,400 times as frequent as the rarest. With a
 * `skew` of 1, all are as likely.
 */
export function* generateRecords(
  count: number,
  seed = 1,
  { itemCount = ITEM_COUNT, skew = 3 } = {},
): Generator<GeneratedRecord> {
  const random = createRandom(seed);
  for (let index = 0; index < count; index++) {
    const items: string[] = [];
    for (let left = 5 + randomBelow(random, 10); left > 0; left--) {
      items.push(`it${Math.floor(itemCount * random() ** skew)}`);
    }
    yield { id: `e${index}`, weight: 1 + randomBelow(random, 100), items };
  }
}

export async function writeJsonLines(path: string, records: Iterable<unknown>): Promise<void> {
  function* chunks(): Generator<string> {
    let chunk = '';
    for (const record of records) {
      chunk += `${JSON.stringify(record)}\n`;
      if (chunk.length < 1 << 16) continue;
      yield chunk;
      chunk = '';
    }
    yield chunk;
  }
  await pipeline(Readable.from(chunks()), createWriteStream(path));
}
