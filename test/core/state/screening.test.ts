import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { createRandom, shuffled } from '../../../src/core/search/random.js';
import { runToEnd } from '../../../src/core/search/steps.js';
import { coverage, Engine } from '../../../src/index.js';
import { GroupState } from '../../../src/service/follower/group-state.js';
import { engineAfter, KINDS, longInstances, RUNS, tellingExponents } from '../../support/instances.js';

const goals = fc.oneof(
  fc.record({ mode: fc.constantFrom('target', 'bicriteria') }),
  fc.record({ target: fc.constant(undefined), budget: fc.constantFrom(1, 6) }),
);

function follow(group, problem, { removed, added, header }) {
  for (const id of removed) group.setElement(id, null);
  for (const element of added) group.setElement(element.id, element);
  group.header = header;
  runToEnd(group.updateReplica({ problem: () => problem }));
}

function itemBytes(items) {
  let end = 0;
  const spans = Int32Array.from(items.flatMap((item) => [end, (end += Buffer.byteLength(item))]));
  return { bytes: Buffer.from(items.join('')), spans, count: items.length };
}

describe.each(KINDS)('$name', (kind) => {
  const instances = fc
    .tuple(longInstances(kind, 120), goals)
    .map(([{ elements, ...rest }, goal]) => ({ elements, problem: { objective: kind.objective, ...rest, ...goal } }));

  test('screening with old state changes nothing that is stored', () => {
    let turnedDown = 0;
    fc.assert(
      fc.property(instances, fc.nat(5), fc.integer({ min: 1, max: 9 }), ({ elements, problem }, lag, batch) => {
        const direct = new Engine(problem, { autoRefresh: false });
        const screened = new Engine(problem, { autoRefresh: false, trackChanges: true, isScreened: true });
        const group = new GroupState('default', 0);
        follow(group, screened.problem, screened.takeChanges());
        const replica = group.sets!;
        const inFlight = [];
        for (const [index, element] of elements.entries()) {
          direct.offerElement(element);
          if (replica.mayStore(element)) screened.offerElement(element);
          else turnedDown++;
          if (index % batch !== 0) continue;
          direct.refresh();
          screened.refresh();
          inFlight.push(screened.takeChanges());
          if (inFlight.length > lag) follow(group, screened.problem, inFlight.shift());
        }
        expect(screened.save()).toEqual({ ...direct.save(), proof: undefined });

        for (const changes of [...inFlight, screened.takeChanges()]) follow(group, screened.problem, changes);
        expect(replica.guesses()).toEqual(
          direct.guesses().map((guess) => ({ ...guess, elements: undefined, value: undefined })),
        );
        expect(elements.filter((element) => replica.mayStore(element))).toEqual([]);
      }),
      RUNS,
    );
    expect(turnedDown).toBeGreaterThan(2000);
  });

  test('redelivery, in any order, changes nothing', () => {
    fc.assert(
      fc.property(instances, fc.nat(), ({ elements, problem }, seed) => {
        const engine = engineAfter({ ...problem, effort: 0.001 }, elements);
        engine.finish();
        const before = engine.save();
        for (const element of shuffled(elements, createRandom(seed))) expect(engine.offerElement(element)).toBe(false);
        expect(engine.save()).toEqual(before);
      }),
      RUNS,
    );
  });

  test('an engine restored from JSON, in any order, goes on as the saved one does', () => {
    fc.assert(
      fc.property(instances, fc.nat(), fc.boolean(), ({ elements, problem }, seed, refreshFirst) => {
        const half = elements.length >> 1;
        const original = engineAfter(problem, elements.slice(0, half), { autoRefresh: false });
        if (refreshFirst) original.refresh();
        const saved = JSON.parse(JSON.stringify(original.save()));
        saved.elements = shuffled(saved.elements, createRandom(seed));
        const restored = Engine.restore(problem, saved, { autoRefresh: false });
        expect(restored.save()).toEqual(original.save());
        expect(restored.guesses()).toEqual(original.guesses());
        expect(restored.solution()).toEqual(original.solution());

        for (const element of elements.slice(half)) {
          expect(restored.offerElement(element)).toBe(original.offerElement(element));
        }
        for (const exponent of tellingExponents(original))
          expect(restored.setsAt(exponent)).toEqual(original.setsAt(exponent));
      }),
      RUNS,
    );
  });
});

test('items read as bytes are turned down only if the element would be, and always without a table', () => {
  const names = [
    '',
    'a',
    '\0a',
    'é',
    'abcd',
    'abcde',
    'abcdf',
    'abcdefgh',
    'abcdefghi',
    '__proto__',
    '日本語',
    '\uFFFD',
    'a-much-longer-name',
  ];
  const payloads = fc.uniqueArray(fc.constantFrom(...names), { maxLength: 5 });
  const streams = fc.array(fc.tuple(fc.nat(4), payloads), { maxLength: 150, size: 'max' });
  const tables = fc.option(fc.dictionary(fc.constantFrom(...names), fc.constantFrom(0, 0.1, 7)), { nil: undefined });
  fc.assert(
    fc.property(streams, tables, goals, (stream, table, goal) => {
      const objective = coverage({ values: table && new Map(Object.entries(table)) });
      const engine = new Engine({ objective, target: 8, epsilon: 0.5, ...goal });
      engine.offer({ id: 'lone surrogate', weight: 0, items: ['\uD800'] });
      for (const [index, [weight, payload]] of stream.entries()) {
        const element = { id: `e${index}`, weight, payload };
        const turnsDown = engine.turnsDownItems(weight, itemBytes(payload));
        if (turnsDown || !table) expect(turnsDown).toBe(!engine.mayStore(element));
        engine.offerElement(element);
        if (index % 10 === 0) engine.refresh();
      }
    }),
    RUNS,
  );
});
