import { expect, test } from 'vitest';
import { Engine, facilityLocation, type ProblemOptions } from '../../src/index.js';

const references = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

function solve(problem: ProblemOptions<readonly number[]>, vectors: number[][]) {
  const engine = new Engine(problem);
  vectors.forEach((vector, id) => engine.offer({ id, vector }));
  return Engine.restore(problem, engine.save()).finish();
}

test("a share is of the points' values, as if each had a similarity of 1", () => {
  const objective = facilityLocation({ references, values: [6, 3, 1] });
  expect(solve({ objective, target: '90%' }, references)).toMatchObject({
    status: 'met',
    target: 9,
    total: 10,
    unreachable: null,
    elements: ['0', '1'],
  });
});

test('what no element reaches counts, unless the share is of the reachable', () => {
  const objective = facilityLocation({ references });
  const two = references.slice(0, 2);
  expect(solve({ objective, target: '100%' }, two)).toMatchObject({ status: 'short', target: 3, value: 2 });
  const reachable = solve({ objective, target: '100%', shareOf: 'reachable' }, two);
  expect(reachable).toMatchObject({ status: 'met', target: 2, total: 3, unreachable: 1 });
});

test('a share of dot products is refused', () => {
  const objective = facilityLocation({ references, similarity: 'dot' });
  expect(() => new Engine({ objective, target: '90%' })).toThrow('no highest value');
});

test('a share follows a demand that changes', () => {
  const engine = new Engine({ objective: facilityLocation({ references: [] }), target: '50%' });
  references.forEach((vector, id) => engine.addDemand({ id, vector }));
  references.forEach((vector, id) => engine.offer({ id, vector }));
  expect(engine.finish()).toMatchObject({ status: 'met', target: expect.closeTo(1.5), weight: 2, total: 3 });
});
