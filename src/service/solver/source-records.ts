import type { Context } from '../runtime/context.js';
import type { DeadLetter } from '../formats/dead-letter.js';
import { type Message, OffsetOutOfRangeError, type Position, type Reader } from '../topics/log.js';

const READ_WAIT_MS = 100;

const keyOf = ({ partition, offset }: Omit<Position, 'topic'>): string => `${partition}@${offset}`;

async function readFrom(
  reader: Reader,
  position: Position,
  sourceRecords: Map<string, Message | null>,
): Promise<number> {
  try {
    const [batch] = await reader.read([position], READ_WAIT_MS);
    while (batch?.records.next()) {
      const key = keyOf({ partition: position.partition, offset: batch.records.offset });
      if (sourceRecords.has(key)) sourceRecords.set(key, batch.records.record());
    }
    return batch?.nextOffset ?? position.offset;
  } catch (error) {
    if (error instanceof OffsetOutOfRangeError) return position.offset;
    throw error;
  }
}

/**
 * A candidate holds only the element, so the user's bytes and headers are read from their topic again. A letter whose
 * original has been deleted keeps the candidate's bytes.
 */
export async function withSourceRecords(
  { log }: Context,
  topic: string,
  letters: readonly DeadLetter[],
): Promise<DeadLetter[]> {
  const sources = letters.map(({ source }) => source);
  if (sources.length === 0) return [...letters];
  const sourceRecords = new Map<string, Message | null>(sources.map((source) => [keyOf(source), null]));
  const readUpTo = new Map<number, number>();
  const reader = log.createReader();
  try {
    for (const source of sources.sort((a, b) => a.offset - b.offset)) {
      if (source.offset < (readUpTo.get(source.partition) ?? 0)) continue;
      readUpTo.set(source.partition, await readFrom(reader, source, sourceRecords));
    }
  } finally {
    await reader.close();
  }
  return letters.map((letter) => {
    const original = sourceRecords.get(keyOf(letter.source));
    return original ? { ...letter, message: original } : letter;
  });
}
