// Holds the chosen and assignments topics, each read as a table, to the solutions and the input.
import { isDeepStrictEqual } from 'node:util';
import type { TopicNames } from '../../src/service/options.js';
import type { Log, Message } from '../../src/service/topics/log.js';
import { InvariantError } from './checker-invariant.js';
import { readSolutions, readTopic } from './checker-topics.js';

export function tableOf(records: readonly Message[]) {
  const table = new Map<string, ReturnType<typeof JSON.parse>>();
  for (const { key, value } of records) {
    if (value) table.set(String(key), JSON.parse(String(value)));
    else table.delete(String(key));
  }
  return table;
}

export const readTable = async (log: Log, topic: string) => tableOf(await readTopic(log, topic));

function expectSame(what: string, found: unknown, expected: unknown) {
  const shown = (value: unknown) => JSON.stringify(value instanceof Map ? [...value].sort() : value);
  if (!isDeepStrictEqual(found, expected))
    throw new InvariantError(3, `${what}: ${shown(found)}, not ${shown(expected)}`);
}

/** For members at rest, on JSON input whose rows have an `id` and a `weight`. Assignments must be those of `coverage`. */
export async function checkTables(
  log: Log,
  topics: TopicNames,
  { groupBy, mode }: { groupBy?: string; mode?: string },
) {
  const keyOf = (group: string, id: string) => (groupBy ? JSON.stringify({ group, id }) : id);
  const rows = new Map();
  for (const { key, value } of (await readTopic(log, topics.input)).toSorted((a, b) => a.timestamp - b.timestamp)) {
    const row = String(value).endsWith('}') && JSON.parse(String(value));
    if (row?.id && (key || mode !== 'table')) rows.set(keyOf(row[groupBy!], row.id), row);
  }
  const chosen = new Map();
  const servers = new Map();
  for (const [group, history] of await readSolutions(log, topics.solutions)) {
    for (const id of history.at(-1)!.elements.toSorted().reverse()) {
      const record = rows.get(keyOf(group, id));
      chosen.set(keyOf(group, id), { id, group, weight: record.weight, record });
      for (const item of record.items) servers.set(keyOf(group, item), { item, group, element: id });
    }
  }
  if (topics.chosen) expectSame('the chosen topic', await readTable(log, topics.chosen), chosen);
  if (!topics.assignments) return;
  const assignments = await readTable(log, topics.assignments);
  const reached = new Set([...rows.values()].flatMap((row) => row.items.map((item) => keyOf(row[groupBy!], item))));
  for (const [key, { item, group, element }] of assignments)
    if (element === null && reached.has(key) && !servers.has(key)) servers.set(key, { item, group, element });
  expectSame('the assignments topic', assignments, servers);
}
