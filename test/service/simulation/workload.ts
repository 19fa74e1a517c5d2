import type { ProblemOptions } from '../../../src/core/problem.js';
import { type Random, randomBelow } from '../../../src/core/search/random.js';
import { coverage } from '../../../src/objectives/coverage.js';
import { cut } from '../../../src/objectives/cut.js';
import { features } from '../../../src/objectives/features.js';

export const pick = <Item>(random: Random, items: readonly Item[]) => items[randomBelow(random, items.length)]!;

const names = (random: Random, prefix: string, range: number) =>
  Array.from({ length: 1 + randomBelow(random, 4) }, () => `${prefix}${randomBelow(random, range)}`);

export function coverageRecords(random: Random, count: number, { first = 0, items = 20 } = {}) {
  return Array.from({ length: count }, (_, index) => ({
    id: `e${first + index}`,
    weight: 1 + randomBelow(random, 9),
    items: names(random, 'i', items),
  }));
}

export function randomProblem(random: Random): ProblemOptions {
  const objective = pick(random, [coverage, coverage, cut, features])() as ProblemOptions['objective'];
  const goal = random() < 0.25 ? { budget: pick(random, [4, 15]) } : { target: pick(random, [6, 12, 16, 500]) };
  return {
    objective,
    ...goal,
    epsilon: pick(random, [0.4, 0.7, 0.9]),
    mode: random() < 0.2 ? 'bicriteria' : 'target',
    maximizer: pick(random, ['double-greedy', 'randomized'] as const),
    effort: pick(random, [0, 0.0001]),
    maxStoredElements: random() < 0.1 ? 12 : undefined,
  };
}

/** With a payload for each objective. */
function withPayloads(random: Random, record: { weight: number; items: string[] }, count: number, groups: number) {
  return {
    ...record,
    weight: random() < 0.03 ? 0 : record.weight,
    region: `g${randomBelow(random, groups)}`,
    edges: names(random, 'e', count),
    features: Object.fromEntries(record.items.map((item) => [item, 1 + randomBelow(random, 4)])),
  };
}

/** Its weight is of any magnitude, so that many rows are turned down until a review needs them. */
export function randomRow(random: Random, count: number, groups: number) {
  const { weight, items } = coverageRecords(random, 1, { items: 10 })[0]!;
  return withPayloads(random, { weight: weight * pick(random, [1, 1, 5, 40]), items }, count, groups);
}

/** Values with a payload for each objective. Some are bad, and some come twice. */
export function randomValues(random: Random, count: number, groups: number): (Buffer | null)[] {
  const values: (Buffer | null)[] = [];
  for (const record of coverageRecords(random, count)) {
    const whole = withPayloads(random, record, count, groups);
    const bad = [null, Buffer.from('{"id":'), Buffer.from(JSON.stringify({ ...whole, weight: -1 }))];
    const roll = random();
    if (roll < 0.05) values.push(pick(random, bad));
    else if (roll < 0.1 && values.length > 0) values.push(pick(random, values));
    else values.push(Buffer.from(JSON.stringify(whole)));
  }
  return values;
}
