import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { coverage, Engine } from '../../../src/index.js';
import { generateRecords } from '../../../bench/generate.js';
import { engineAfter, KINDS, longInstances, plainSets, RUNS, tellingExponents } from '../../support/instances.js';
import { hashSet, PlainSinglePass } from '../../support/plain-paper.js';

describe.each(KINDS)('$name', (kind) => {
  const { objective } = kind;
  const schedules = fc.record({ mode: fc.constantFrom('target', 'bicriteria'), every: fc.constantFrom(1, 7, 1000) });

  test('each guess of κ holds the sets of a plain STREAM run, whenever it refreshes', () => {
    fc.assert(
      fc.property(longInstances(kind), schedules, ({ elements, epsilon, target }, { mode, every }) => {
        const engine = new Engine({ objective, target, epsilon, mode });
        for (const [index, element] of elements.entries()) {
          engine.offerElement(element);
          if ((index + 1) % every === 0) engine.refresh();
        }
        for (const exponent of tellingExponents(engine)) {
          const kappa = (1 + epsilon) ** exponent;
          expect(engine.setsAt(exponent)).toEqual(plainSets(kind, elements, { epsilon, kappa, tau: target }));
        }
      }),
      { ...RUNS, numRuns: 80 },
    );
  });

  test('each guess of τ holds the sets of a plain STREAM run', () => {
    fc.assert(
      fc.property(longInstances(kind), fc.constantFrom(0.5, 2, 30), ({ elements, epsilon }, budget) => {
        const engine = engineAfter({ objective, budget, epsilon }, elements);
        for (const exponent of tellingExponents(engine)) {
          const tau = (1 + epsilon) ** -exponent;
          expect(engine.setsAt(exponent)).toEqual(plainSets(kind, elements, { epsilon, kappa: budget, tau }));
        }
      }),
      { ...RUNS, numRuns: 60 },
    );
  });
});

test('a long stream of wide elements gives the sets of Algorithm 3', () => {
  const records = [...generateRecords(6000)];
  // Elements of up to 60 items overflow the four-bit counters several times.
  const elements = records.map(({ id, weight }, index) => {
    const items = records.slice(index, index + 1 + (index % 5)).flatMap((record) => record.items);
    return { id, weight, payload: [...new Set(items)] };
  });
  const engine = engineAfter({ objective: coverage(), target: 3000 }, elements);
  const plain = new PlainSinglePass({ epsilon: 0.3, tau: 3000, highest: engine.save().header.ceiling }, hashSet);
  for (const element of elements) plain.offer(element);

  expect(plain.guesses.size).toBeGreaterThan(10);
  for (const [exponent, guess] of plain.guesses) expect(engine.setsAt(exponent)).toEqual(guess.ids());
});
