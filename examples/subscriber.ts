// Prints what changes in each new solution, until Ctrl-C:
//   npx tsx examples/subscriber.ts localhost:9092 depots-solutions [REGISTRY_URL]
//
// kafkajs can stall for good where compaction has emptied an aborted transaction. If that matters to you, use another
// client, or read the lines of `streamcover solution --follow --json`.
import { randomUUID } from 'node:crypto';
import { SchemaRegistry } from '@kafkajs/confluent-schema-registry';
import kafkajs from 'kafkajs';
import type { Solution } from 'streamcover';

type Part = Solution & { group: string; sequence: number; part: number; parts: number };

const [broker = 'localhost:9092', topic = 'depots-solutions', registryUrl] = process.argv.slice(2);
const registry = registryUrl === undefined ? undefined : new SchemaRegistry({ host: registryUrl });
const kafka = new kafkajs.Kafka({ brokers: [broker], logLevel: kafkajs.logLevel.ERROR });
// A new group reads from the start, where compaction keeps at least the latest solution of each problem.
const consumer = kafka.consumer({ groupId: `subscriber-${randomUUID()}`, readUncommitted: false });

const gathered = new Map<string, Part[]>();
const chosen = new Map<string, Set<string>>();

/** A solution too large for one message comes in parts, which share a sequence number. */
function receive(part: Part): void {
  const { group, sequence, status, value, weight } = part;
  const parts = [...(gathered.get(group) ?? []).filter((other) => other.sequence === sequence), part];
  gathered.set(group, parts);
  if (parts.length < part.parts) return;

  const before = chosen.get(group) ?? new Set();
  const now = new Set(parts.flatMap(({ elements }) => elements));
  chosen.set(group, now);
  const added = [...now].filter((id) => !before.has(id)).map((id) => `+${id}`);
  const dropped = [...before].filter((id) => !now.has(id)).map((id) => `-${id}`);
  console.log(`${group} #${sequence}: ${status}, value ${value}, weight ${weight}`, ...added, ...dropped);
}

await consumer.connect();
await consumer.subscribe({ topic, fromBeginning: true });
process.once('SIGINT', () => void consumer.disconnect());
await consumer.run({
  autoCommit: false,
  async eachMessage({ message: { value } }) {
    // A null value only deletes a part that is no longer needed.
    if (value !== null) receive(registry ? await registry.decode(value) : JSON.parse(value.toString()));
  },
});
