import { InvariantError } from '../../support/checker-invariant.js';
import { checkTables } from '../../support/checker-tables.js';
import type { Entry, Transaction } from './broker.js';
import type { Cluster } from './cluster.js';

/** Replays each transaction: it writes only what differs, after the first backlog, and leaves a group as its solution. */
export async function checkTableWrites({ broker, log, topics, settings }: Cluster) {
  const transactions = new Map<Transaction, (Entry & { topic: string })[]>();
  for (const topic of [topics.solutions, topics.chosen, topics.assignments]) {
    for (const entry of broker.topics.get(topic!)?.partitions.flatMap(({ history }) => history) ?? [])
      transactions.set(entry.transaction!, [
        ...(transactions.get(entry.transaction!) ?? []),
        { ...entry, topic: topic! },
      ]);
  }
  const values = new Map<string, string | undefined>();
  const timeOf = (entries: Entry[]) => Math.max(...entries.map(({ timestamp }) => timestamp));
  for (const entries of [...transactions.values()].sort((a, b) => timeOf(a) - timeOf(b))) {
    const solutions = entries
      .filter(({ topic }) => topic === topics.solutions)
      .map(({ value }) => JSON.parse(`${value}`));
    const groups = new Set<string>();
    for (const { topic, key, value } of entries.filter((entry) => entry.topic !== topics.solutions)) {
      const [place, text] = [`${topic} ${key}`, value?.toString()];
      if (values.get(place) === text) throw new InvariantError(3, `${place} was written as it stood`);
      if (text) groups.add(JSON.parse(text).group);
      values.set(place, text);
    }
    const chosen = [...values].flatMap(([place, text]) =>
      text && place.startsWith(`${topics.chosen} `) ? JSON.parse(text) : [],
    );
    for (const group of groups) {
      const solution = solutions.find((one) => one.group === group);
      if (!solution?.asOf)
        throw new InvariantError(3, `${group} was written with no solution, or in the first backlog`);
      const ids = chosen.filter((row) => row.group === group).map(({ id }) => id);
      if (topics.chosen && `${ids.sort()}` !== `${solution.elements.sort()}`)
        throw new InvariantError(3, `solution ${solution.sequence} of ${group} left the chosen topic at ${ids}`);
    }
  }
  await checkTables(log, topics, settings.input);
}
