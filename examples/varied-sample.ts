// Keeps a small, varied sample of a lopsided feed of embeddings: npx tsx examples/varied-sample.ts
import { Engine, logDet } from 'streamcover';

const TOPICS = ['billing', 'login', 'shipping', 'returns', 'privacy', 'outage'];
const DIMENSIONS = 32;

/** Stands in for your model. Each topic is a cluster, and each is a third as common as the one before. */
function* tickets(count: number) {
  for (let number = 1; number <= count; number++) {
    const topic = TOPICS.findLastIndex((_, rarity) => number % 3 ** rarity === 0);
    const embedding = Float32Array.from(
      { length: DIMENSIONS },
      (_, axis) => Number(axis === topic) + 0.05 * Math.sin(number * (axis + 1) ** 2),
    );
    yield { id: `${TOPICS[topic]}-${number}`, embedding };
  }
}

const engine = new Engine({ objective: logDet({ dimensions: DIMENSIONS }), budget: 6 });
for (const { id, embedding } of tickets(5000)) engine.offer({ id, vector: embedding });

const { elements, storedElements } = engine.finish();
console.log(`Of 5000 tickets, ${storedElements} were kept in memory. The sample:`);
for (const id of elements) console.log(`  ${id}`);
