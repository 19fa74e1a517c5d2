import type { Context } from '../context.js';
import type { DeadLetter } from '../formats/dead-letter.js';
import { type Message, OffsetOutOfRangeError, type Position, type Reader } from '../log.js';

const READ_WAIT_MS = 100;

const placeOf = ({ partition, offset }: Omit<Position, 'topic'>): string => `${partition}@${offset}`;

async function readFrom(reader: Reader, position: Position, originals: Map<string, Message | null>): Promise<number> {
  try {
    const [batch] = await reader.read([position], READ_WAIT_MS);
    while (batch?.records.next()) {
      const place = placeOf({ partition: position.partition, offset: batch.records.offset });
      if (originals.has(place)) originals.set(place, batch.records.record());
    }
    return batch?.nextOffset ?? position.offset;
  } catch (error) {
    if (error instanceof OffsetOutOfRangeError) return position.offset;
    throw error;
  }
}

/**
 * A candidate holds only the element, so the user's bytes and headers are read from the input again. A letter whose
 * original has been deleted keeps the candidate's bytes.
 */
export async function withOriginals({ log, topics }: Context, letters: readonly DeadLetter[]): Promise<DeadLetter[]> {
  const sources = letters.map(({ source }) => source).filter(({ topic }) => topic === topics.input.name);
  if (sources.length === 0) return [...letters];
  const originals = new Map<string, Message | null>(sources.map((source) => [placeOf(source), null]));
  const readUpTo = new Map<number, number>();
  const reader = log.createReader();
  try {
    for (const source of sources.sort((a, b) => a.offset - b.offset)) {
      if (source.offset < (readUpTo.get(source.partition) ?? 0)) continue;
      readUpTo.set(source.partition, await readFrom(reader, source, originals));
    }
  } finally {
    await reader.close();
  }
  return letters.map((letter) => {
    const original = letter.source.topic === topics.input.name && originals.get(placeOf(letter.source));
    return original ? { ...letter, message: original } : letter;
  });
}
