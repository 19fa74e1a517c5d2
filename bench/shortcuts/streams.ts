import { createRandom, randomBelow } from '../../src/core/search/random.js';
import { COVERAGE, UNWEIGHTED, type Stream } from '../service/backlog.js';

const PRODUCTS = 16_000;
const SEGMENTS = 20_000;

/** Shopping baskets of about 60 bytes: no weights, and a few whole numbers each, of which some are far more common. */
function* baskets(count: number): Generator<object> {
  const random = createRandom(2);
  for (let id = 0; id < count; id++) {
    const length = 1 + Math.floor(-9 * Math.log(1 - random()));
    yield { id, items: Array.from({ length }, () => Math.floor(PRODUCTS ** random())) };
  }
}

/** An application's events of about 360 bytes: prices in cents, and mostly fields that nothing reads. */
function* offers(count: number): Generator<object> {
  const random = createRandom(3);
  const hex = () => randomBelow(random, 2 ** 32).toString(16);
  for (let index = 0; index < count; index++) {
    const near = randomBelow(random, SEGMENTS);
    const segment = () => `segment-${(near + randomBelow(random, 200)) % SEGMENTS}`;
    yield {
      id: `${hex()}-${hex()}-${hex()}-${hex()}`,
      createdAt: new Date(1.7e12 + 40 * index).toISOString(),
      seller: {
        name: `Seller ${randomBelow(random, 5000)}`,
        rating: randomBelow(random, 50) / 10,
        isNew: index % 7 === 0,
      },
      // One record in twenty has another layout.
      ...(random() < 0.05 && { coupon: hex() }),
      url: `https://shop.example/offers/${hex()}?campaign=${hex()}`,
      weight: Math.round(100 * Math.exp(1 + random() + random() + random())) / 100,
      items: Array.from({ length: 3 + randomBelow(random, 12) }, segment),
    };
  }
}

/** They are sent as JSON only, so the Avro schema is never used. */
export const STREAMS: Record<string, Stream> = {
  long: COVERAGE,
  equal: UNWEIGHTED,
  baskets: { ...COVERAGE, problem: { objective: 'coverage', target: 0.5 * PRODUCTS }, generate: baskets },
  offers: { ...COVERAGE, problem: { objective: 'coverage', target: 0.5 * SEGMENTS }, generate: offers },
};
