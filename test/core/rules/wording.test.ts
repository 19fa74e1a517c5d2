// What a user is told: refusals, bad records, notes, progress and reasons.
import { describe, expect, it } from 'vitest';
import { ruleReasons } from '../../../src/core/rules/reasons.js';
import {
  coverage,
  cut,
  Engine,
  multiPassCover,
  radius,
  readElement,
  RecordError,
  UsageError,
} from '../../../src/index.js';

const SITES = [
  { id: 'a', weight: 1, items: [1, 2], region: 'north', owner: 'x', score: 1 },
  { id: 'b', weight: 1, items: [3, 4], region: 'north', owner: 'x', score: 0 },
  { id: 'c', weight: 5, items: [3], region: 'south', owner: 'y', score: '4' },
];
const references = [0, 1, 9].map((x) => ({ id: x, x, y: 0, zone: x < 5 ? 'near' : 'far' }));
const byZone = { objective: radius({ references, within: 1 }), target: '50%', targetPer: 'zone' };

function engineFor(problem, records = SITES) {
  const engine = new Engine({ objective: coverage(), ...problem });
  for (const record of records) engine.offer(record);
  return engine;
}

describe('a rule that cannot be honoured', () => {
  it.each([
    [{ objective: cut(), atMost: { owner: 1 } }, 'atMost needs an objective that never falls'],
    [{ mode: 'bicriteria', atLeast: { region: 1 } }, 'atLeast does not go with the mode bicriteria'],
    [{ atLeast: { region: 1.5 } }, 'must be a whole number above 0'],
    [{ atleast: { region: 1 } }, 'there is no option "atleast"; write atLeast'],
    [{ bonus: { score: -1 } }, 'must be a number from 0'],
    [{ given: [{ id: 'a', items: [1] }], pinned: ['a'] }, 'both pinned and given'],
    [{ given: [{ id: 'a' }] }, 'given record 1: the field "items" is missing'],
    [{ target: '50%', targetPer: 'zone' }, 'targetPer needs a list of the items'],
    [{ ...byZone, target: 2 }, 'targetPer goes with a target that is a share'],
    [{ ...byZone, targetPer: 'zoen' }, 'the field "zoen", which no point of the demand has'],
  ])('is refused: %#', (problem, message) => {
    const create = () => new Engine({ objective: coverage(), target: 1, ...problem });
    expect(create).toThrow(UsageError);
    expect(create).toThrow(message);
  });

  it('is refused by multi-pass, which does take given records', async () => {
    const objective = coverage();
    const pass = (offer) => SITES.forEach(({ id, weight, items }) => offer(readElement(objective, id, weight, items)));
    await expect(multiPassCover({ objective, target: 4, atMost: { owner: 1 } }, pass)).rejects.toThrow(
      'cannot honour atMost',
    );
    const solution = await multiPassCover({ objective, target: 4, given: [{ items: [1, 2] }] }, pass);
    expect(solution).toMatchObject({ status: 'met', value: 4, elements: ['b'] });
  });

  it.each(['atLeast', 'atMost'])('is an error at the end if no record has the field of %s', (rule) => {
    const engine = engineFor({ target: '90%', pinned: ['b'], [rule]: { regoin: 1 } });
    expect(engine.solution().status).toBe('short');
    expect(() => engine.finish()).toThrow(`${rule} names the field "regoin", which no record has`);
  });
});

it.each([[-1], [undefined], ['high'], [NaN]])('a score of %s is a bad record, which changes nothing', (score) => {
  const engine = engineFor({ budget: 2, bonus: { score: 1 } });
  const before = engine.save();
  expect(() => engine.replace({ ...SITES[0], weight: 0, score })).toThrow(RecordError);
  expect(engine.save()).toEqual(before);
});

it('an element that was read without a field of the rules is a bad record', () => {
  const engine = engineFor({ target: 2, atMost: { owner: 1 } }, []);
  expect(() => engine.offerElement(readElement(coverage(), 'a', 1, [1]))).toThrow('the rules read the field "owner"');
});

it('a point of another length than the given records is a bad record', () => {
  const problem = { objective: radius({ references: [], within: 1 }), budget: 1, given: [{ point: [1, 2, 3] }] };
  const engine = engineFor(problem, []);
  expect(() => engine.offer({ id: 'a', point: [1, 2] })).toThrow('the first given record has length 3');
  expect(() => engine.addDemand({ id: 'a', point: [1, 2] })).toThrow('the first given record has length 3');
});

describe('rules that cannot all hold', () => {
  it.each([
    [
      { target: 1, atLeast: { region: 2 } },
      'atLeast region=2 is not met: "south" has 1 of 2, and no more elements have',
    ],
    [{ target: 4, atMost: { owner: 1 } }, 'within atMost owner=1, though the elements could without it'],
    [{ budget: 5, atLeast: { region: 1 } }, 'meets atLeast within the budget of 5'],
    [{ target: 1, atMost: { owner: 1 }, pinned: ['a', 'b'] }, 'since it would break atMost: "b"'],
  ])('give short, and name the one in the way: %#', (problem, note) => {
    const solution = engineFor({ ...problem, prove: true }).finish();
    expect(solution).toMatchObject({
      status: 'short',
      bicriteria: null,
      lowerBound: null,
      upperBound: null,
      gap: null,
    });
    expect(solution.notes.join('\n')).toContain(note);
  });

  it('name a part that no element reaches', () => {
    const { status, notes } = engineFor(byZone, [{ id: 'a', point: [0, 0] }]).finish();
    expect(status).toBe('short');
    expect(notes[0]).toContain('targetPer zone is not met: "far" has 0 of 1, and all the stored elements give it 0');
  });
});

it('a solution gives each part’s progress, and the reasons for an element', () => {
  const rules = { atLeast: { region: 1 }, atMost: { owner: 1 }, bonus: { score: 0.5 }, given: [{ items: [9] }] };
  const engine = engineFor({ target: 6, ...rules });
  const solution = engine.finish();
  expect(solution).toMatchObject({ status: 'met', elements: ['a', 'c'], value: 6.5 });
  expect(solution.rules.map(({ rule, value, asked, reached }) => [rule, value, asked, reached])).toEqual([
    ['atLeast', 'north', 1, 1],
    ['atLeast', 'south', 1, 1],
    ['atMost', 'x', 1, 1],
    ['atMost', 'y', 1, 1],
    ['bonus', null, 0.5, 2.5],
    ['given', null, 1, 1],
  ]);
  const reasons = (id) => ruleReasons(engine.problem, solution, engine.element(id)).join(' ');
  expect(reasons('b')).toContain('Its owner "x" is at its limit of 1');
  expect(reasons('c')).toContain('Its region "south" needs at least 1, and the answer has 1 with it');
  expect(engineFor({ target: 1 }).finish()).not.toHaveProperty('rules');
});

it('a demand that came before targetPer must come again, and its field is not taken for a mistake', async () => {
  const problem = { objective: radius({ references: [], within: 1 }), target: '50%' };
  const engine = new Engine(problem);
  const addAll = () => references.forEach((record) => engine.addDemand(record));
  const review = () => engine.review((offer) => [0, 9].forEach((x) => offer({ id: x, point: [x, 0] })));
  addAll();
  engine.revise({ ...problem, targetPer: 'zone' });
  await review();
  expect(engine.finish()).toMatchObject({ status: 'short', notes: [expect.stringContaining('must come again')] });
  addAll();
  await review();
  expect(engine.finish()).toMatchObject({ status: 'met', elements: ['0', '9'] });
});

it('a saved state needs a higher revision for other rules, or for other parts of the same points', () => {
  const saved = engineFor({ target: 2, given: [{ items: [1] }] }).save();
  const other = { objective: coverage(), target: 2, given: [{ items: [2] }] };
  expect(() => Engine.restore(other, saved)).toThrow(/given was .* give a revision above 0/);
  const relabelled = radius({ references: references.map((one) => ({ ...one, zone: 'all' })), within: 1 });
  const before = engineFor(byZone, [{ id: 'a', point: [0, 0] }]).save();
  expect(() => Engine.restore({ ...byZone, objective: relabelled }, before)).toThrow('other values of zone');
  expect(Engine.restore({ ...byZone, objective: relabelled, revision: 1 }, before).solution().status).toBe('met');
});
