import { describe, expect, test } from 'vitest';
import { Engine } from '../../src/core/engine.js';
import { RecordError, UsageError } from '../../src/core/errors.js';
import { checkObjective } from '../../src/objectives/check.js';
import { diverseCoverage } from '../../src/objectives/diverse-coverage.js';
import { facilityLocation } from '../../src/objectives/facility-location.js';
import { features } from '../../src/objectives/features.js';
import { logDet } from '../../src/objectives/log-det.js';
import { refusal } from './refusal.js';

const references = [
  [1, 0],
  [0, 1],
];
const near = facilityLocation({ references });
const elementsOf = (payloads) => payloads.map((payload, id) => ({ id: String(id), weight: 1, payload }));

describe('a wrong payload is refused with its place', () => {
  test.each([
    [features(), 'text', 'invalid-payload: features must be a list of numbers or an object'],
    [features(), [1, -2], 'invalid-payload: features[1] must be a finite number ≥ 0, not -2'],
    [features(), { word: '3' }, 'invalid-payload: features["word"] must be a finite number ≥ 0, not "3"'],
    [features(), [1e101], 'limit-exceeded: features[0] is 1e+101'],
    [features(), { ['n'.repeat(4097)]: 1 }, 'limit-exceeded: features has a name longer than 4096'],
    [features(), new Array(1_000_001), 'limit-exceeded: features has 1000001 entries'],
    [logDet(), {}, 'invalid-payload: vector must be a list of numbers, not an object'],
    [logDet(), [], 'invalid-payload: vector is empty'],
    [logDet(), [0, null], 'invalid-payload: vector[1] must be a finite number, not null'],
    [logDet(), [-1e200], 'limit-exceeded: vector[0] is -1e+200'],
    [logDet({ dimensions: 2 }), [1], 'vector has length 1, but the dimensions setting asks for length 2'],
    [near, [1, 2, 3], 'invalid-payload: vector has length 3, but the reference points have length 2'],
    [diverseCoverage(), [{}], 'invalid-payload: items[0] must be a string or a number'],
  ])('%#', (objective, raw, message) => {
    expect(refusal(objective, raw)).toContain(message);
  });

  test('log-det takes its length from the stored vectors, and goes on after a wrong one', () => {
    const engine = new Engine({ objective: logDet(), target: 0.6 });
    engine.offer({ id: 'a', vector: [1, 0] });
    const offer = () => engine.offer({ id: 'b', vector: [1, 0, 0] });
    expect(offer).toThrow(RecordError);
    expect(offer).toThrow('vector has length 3, but the vectors before it have length 2');
    engine.offer({ id: 'c', vector: [0, 1] });
    expect(engine.finish()).toMatchObject({ status: 'met', elements: ['a', 'c'] });
  });
});

test('typed arrays, maps and long integers become plain JSON', () => {
  expect(logDet().parse(Float32Array.of(0.5, -0), 'x')).toEqual([0.5, 0]);
  expect(features().parse(new Map([['bytes', 2n ** 60n]]), 'x')).toEqual({ bytes: 2 ** 60 });
});

test.each([
  [() => features({ concave: 'cube' }), 'concave must be one of sqrt, log1p, cap, not "cube"'],
  [() => features({ concave: 'cap' }), 'needs a cap'],
  [() => features({ concave: 'sqrt', cap: 2 }), 'a cap goes with concave "cap"'],
  [() => features({ cap: 0 }), 'cap must be a number from'],
  [() => diverseCoverage({ lambda: -1 }), 'lambda must be a number from 0'],
  [() => logDet({ sigma: 0 }), 'sigma must be a number from 0.001 to 1000, not 0'],
  [() => logDet({ bandwidth: NaN }), 'bandwidth must be a number'],
  [() => logDet({ dimensions: 1.5 }), 'dimensions must be a whole number'],
  [() => facilityLocation({ references: undefined }), 'needs references'],
  [() => facilityLocation({ references: [[1, 2], [3]] }), 'reference point 2: vector has length 1'],
  [() => facilityLocation({ references, similarity: 'l1' }), 'similarity must be one of cosine, rbf, dot'],
  [() => facilityLocation({ references, similarity: 'dot', bandwidth: 1 }), 'a bandwidth goes with'],
  [() => facilityLocation({ references: [[1]], similarity: 'rbf' }), 'give a bandwidth'],
])('a wrong option is refused: %#', (create, message) => {
  expect(create).toThrow(UsageError);
  expect(create).toThrow(message);
});

test('every option that changes f shows in the settings', () => {
  const variants = [
    ...[{}, { concave: 'log1p' }, { cap: 1 }, { cap: 2 }].map(features),
    ...[{}, { lambda: 1 }, { values: new Map([['a', 2]]) }].map(diverseCoverage),
    ...[{}, { sigma: 2 }, { bandwidth: 2 }, { dimensions: 2 }].map(logDet),
    ...[
      {},
      { similarity: 'dot' },
      { similarity: 'rbf' },
      { bandwidth: 2 },
      {
        references: [
          [1, 0],
          [0, 2],
        ],
      },
    ].map((options) => facilityLocation({ references, ...options })),
  ];
  expect(new Set(variants.map(({ settings }) => JSON.stringify(settings))).size).toBe(variants.length);
});

describe('extreme magnitudes', () => {
  const sizes = [0, 5e-324, 1e-170, 1, 1e20, 1e100];
  const pairs = sizes.flatMap((x) => sizes.map((y) => [x, y]));
  const signed = pairs.map(([x, y]) => [x, -y]);

  test.each([
    ['features', features(), pairs],
    // A selection keeps totals to 32 digits, and under a logarithm the digits beyond would show.
    ['features, log1p', features({ concave: 'log1p' }), pairs.filter((pair) => !pair.includes(1e100))],
    ['cosine', facilityLocation({ references: signed }), signed],
    ['dot', facilityLocation({ references: signed, similarity: 'dot' }), signed],
    ['rbf', facilityLocation({ references: signed, bandwidth: 1e-100 }), signed],
    ['log-det', logDet(), signed],
    ['log-det, widest', logDet({ bandwidth: 1e100 }), signed],
  ])('leave the gains of %s finite and true', (_, objective, payloads) => {
    const records = payloads.map((payload, id) => ({ id, [objective.field]: payload }));
    expect(() => checkObjective(objective, records, { rounds: 10 })).not.toThrow();
  });

  test('a huge feature that comes and goes leaves the small ones', () => {
    const selection = features().createSelection(elementsOf([[9], [1e40], [16]]));
    selection.add(0);
    selection.add(1);
    selection.remove(1);
    expect(selection.gain(2)).toBe(2);
  });
});

test('the default kernels do not depend on the unit of the vectors', () => {
  const points = [
    [3, 1],
    [2, 2],
    [0, 5],
  ];
  const valuesAt = (scale) => {
    const scaled = points.map((point) => point.map((entry) => entry * scale));
    const objectives = [{}, { similarity: 'rbf' }].map((options) =>
      facilityLocation({ references: scaled, ...options }),
    );
    return [logDet(), ...objectives].map((objective) => objective.value(elementsOf(scaled.slice(0, 2))));
  };
  expect(valuesAt(1000)).toEqual(valuesAt(1).map((value) => expect.closeTo(value, 9)));
});

test('a log-det selection stays true through thousands of moves', () => {
  const objective = logDet({ sigma: 0.1 });
  const pool = elementsOf(Array.from({ length: 30 }, (_, i) => [Math.sin(i), 1, i % 3]));
  const selection = objective.createSelection(pool);
  for (let index = 0; index < 20; index++) selection.add(index);
  for (let move = 0; move < 6000; move++) {
    selection.remove(move % 30);
    selection.add((move + 20) % 30);
  }
  const valueOf = (from, to) => objective.value(pool.slice(from, to));
  expect(selection.gain(20)).toBeCloseTo(valueOf(0, 21) - valueOf(0, 20), 8);
  expect(selection.loss(0)).toBeCloseTo(valueOf(0, 20) - valueOf(1, 20), 8);
});
