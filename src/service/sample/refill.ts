// Deletes and expiry drain a sample. The elements that could fill it again were passed over, and only the input has them.
import { isKeptAt, levelFor } from '../../core/sample/levels.js';
import { entryOfElement } from '../../core/sample/self.js';
import type { MessageDecoder } from '../../records/messages/message-decoder.js';
import type { DemandChange, Refill } from '../demand/news.js';
import type { DemandState } from '../demand/state.js';
import type { Source } from '../formats/changelog.js';
import type { DemandRow } from '../formats/demand.js';
import type { Context } from '../runtime/context.js';
import { schemaAction } from '../screen/schema-wait.js';
import { Pacer } from '../runtime/clock.js';
import { type Batch, OffsetOutOfRangeError } from '../topics/log.js';
import { rangesOf, readRanges } from '../topics/read-ranges.js';

/** One refill looks at 25 times as many ids as the sample kept. A sample that needs more gets another. */
const MOST_LEVELS = 24;

/** A row, before its numbers are fetched. */
type Found = Omit<DemandRow, 'entry'> & { readonly id: string; entry?: DemandRow['entry'] };

interface Reading {
  readonly decoder: MessageDecoder;
  readonly origin: readonly number[];
  /** By partition, where the solvers have got to. */
  readonly ends: readonly number[];
  readonly signal: AbortSignal;
}

/** Shows the input's messages that `wants` asks for, up to where the solvers are. */
async function scan(
  context: Context,
  { decoder, origin, ends, signal }: Reading,
  wants: (partition: number, offset: number) => boolean,
  see: (change: DemandChange) => void,
): Promise<void> {
  const { clock, log, retrier, rules, topics } = context;
  const pacer = new Pacer(clock);
  const { name } = topics.input;
  const attempt = (read: () => Promise<Batch[]>): Promise<Batch[]> => retrier.run('refill a sample', signal, read);
  const ranges = await retrier.run('read offsets', signal, async () => {
    const inWindow = await log.offsetsAt(name, Math.max(0, clock.wallTime() - rules.windowMs));
    return (await rangesOf(log, name)).map((range, at) => ({
      ...range,
      start: Math.max(range.start, origin[at] ?? 0, rules.windowMs < Infinity ? inWindow[at]!.offset : 0),
      end: ends[at] ?? 0,
    }));
  });
  for await (const batch of readRanges(log, ranges, { signal, attempt })) {
    const { partition, records } = batch;
    while (records.next()) {
      if (!wants(partition, records.offset)) continue;
      let decoded = decoder.decode(records);
      for (; decoded.kind === 'needs-schema'; decoded = decoder.decode(records))
        await retrier.run(schemaAction(batch), signal, decoded.load);
      see({ decoded, source: rules.sourceOf(batch, decoder) });
      if (pacer.due) await pacer.pause();
    }
  }
  signal.throwIfAborted();
}

const placeOf = ({ partition, offset }: Pick<Source, 'partition' | 'offset'>): string => `${partition} ${offset}`;

async function readRefills(context: Context, states: readonly DemandState[], reading: Reading): Promise<Refill[]> {
  const { clock, problem, rules } = context;
  const groups = new Map(
    states.flatMap(({ samples }) =>
      samples!.drained.map(([group, { level, capacity }]) => {
        return [group, { lowest: Math.max(0, level - MOST_LEVELS), capacity, found: [] as Found[] }] as const;
      }),
    ),
  );
  if (groups.size === 0) return [];

  // The first reading keeps no numbers, since most of what it meets may be deleted further on.
  const latest = new Map<string, Found>();
  for (const { rows } of states)
    for (const row of rows) if (groups.has(row.group)) latest.set(row.key!, { ...row, id: row.entry.id });
  const everything = (): boolean => true;
  await scan(context, reading, everything, ({ decoded, source }) => {
    if (decoded.kind === 'turned-down' || decoded.kind === 'truncate') return;
    const key = decoded.kind === 'element' ? rules.keyOf(decoded.group, decoded.element.id) : decoded.id;
    if (key === undefined || (latest.has(key) && !rules.replaces(source, latest.get(key)!.source))) return;
    latest.delete(key);
    if (decoded.kind !== 'element' || !groups.has(decoded.group)) return;
    const { group, element } = decoded;
    if (isKeptAt(groups.get(group)!.lowest, element.id)) latest.set(key, { key, group, id: element.id, source });
  });

  const now = clock.wallTime();
  for (const one of latest.values())
    if (!rules.endOf(one.source, states[0]!.truncations, now)) groups.get(one.group)!.found.push(one);
  const plans = [...groups].map(([group, { lowest, capacity, found }]) => {
    const ids = found.map(({ id }) => id);
    const level = levelFor(ids, capacity, lowest);
    return { group, level, isFull: level > lowest, kept: found.filter(({ id }) => isKeptAt(level, id)) };
  });

  const missing = new Map(
    plans.flatMap(({ kept }) => kept.flatMap((one) => (one.entry ? [] : [[placeOf(one.source), one] as const]))),
  );
  const isMissing = (partition: number, offset: number): boolean => missing.has(placeOf({ partition, offset }));
  await scan(context, reading, isMissing, ({ decoded, source }) => {
    if (decoded.kind === 'element')
      missing.get(placeOf(source))!.entry = entryOfElement(problem.objective, decoded.element);
  });
  // Compaction takes a message between the two readings only for a later one, which the solvers have yet to read.
  return plans.map(({ kept, ...plan }) => ({
    ...plan,
    rows: kept.flatMap(({ key, group, entry, source }) => (entry ? [{ key, group, entry, source }] : [])),
  }));
}

/** What fills each drained sample of these solvers, which must read nothing meanwhile. */
export async function findRefills(
  context: Context,
  states: readonly DemandState[],
  reading: Reading,
): Promise<Refill[]> {
  try {
    return await readRefills(context, states, reading);
  } catch (error) {
    if (error instanceof OffsetOutOfRangeError) return findRefills(context, states, reading);
    throw error;
  }
}
