import { describe, expect, it } from 'vitest';
import { coverage, Engine, radius } from '../../../src/index.js';

const references = [0, 10, 20, 30, 1000].map((x, index) => ({ id: `c${index}`, x, y: 0, value: index === 4 ? 4 : 1 }));
const SITES = [0, 10, 20, 30].map((x) => ({ id: `s${x}`, point: [x, 0] }));
const singles = (count) => Array.from({ length: count }, (_, index) => ({ id: `e${index}`, items: [`i${index}`] }));

function engineOf(problem, records, options?) {
  const engine = new Engine({ effort: 0, ...problem }, options);
  for (const record of records) engine.offer(record);
  return engine;
}

describe('a share', () => {
  const objective = radius({ references, within: 1 });

  it('leaves out what nothing reaches, and then says how much of all is served', () => {
    expect(engineOf({ objective, target: '75%' }, SITES).finish()).toMatchObject({
      status: 'met',
      target: 3,
      total: 8,
      unreachable: 4,
      notes: [expect.stringMatching(/37\.5% of the whole demand of 8/)],
    });
  });

  it('is of the whole demand with shareOf: all', () => {
    const solution = engineOf({ objective, target: '75%', shareOf: 'all' }, SITES).finish();
    expect(solution).toMatchObject({ status: 'short', target: 6, value: 4, total: 8, unreachable: 4, notes: [] });
  });

  it('is not met by serving nobody', () => {
    const solution = engineOf({ objective, target: '50%' }, [{ id: 'far', point: [500, 0] }]).finish();
    expect(solution).toMatchObject({ status: 'short', target: 4, total: 8, unreachable: 8 });
  });

  it.each([
    [{}, undefined, { target: 3, total: 3, unreachable: 0 }],
    [{ values: { i0: 2, absent: 5 } }, undefined, { target: 4, total: 9, unreachable: 5 }],
    [{ values: { i0: 2, absent: 5 } }, 'all', { target: 9, total: 9, unreachable: 5 }],
    [{ needs: ['i0', 'absent'] }, undefined, { target: 2, total: 2, unreachable: 1 }],
    [{ needs: { i0: 3, i1: 1 } }, 'reachable', { target: 2, total: 4, unreachable: 2 }],
    [{ need: 2, values: { absent: 5 } }, 'all', { target: 16, total: 16, unreachable: 13 }],
  ])('of coverage with %j and shareOf %s has %j', (options, shareOf, expected) => {
    const problem = { objective: coverage(options), target: '100%', shareOf };
    expect(engineOf(problem, singles(3)).finish()).toMatchObject(expected);
  });

  it('does not know what is unreachable between a withdrawal and its review', async () => {
    const engine = engineOf({ objective, target: '75%' }, SITES);
    engine.withdraw('s0');
    expect(engine.finish()).toMatchObject({ total: 8, unreachable: null });
    await engine.review((offer) => SITES.slice(1).forEach(offer));
    expect(engine.finish()).toMatchObject({ total: 8, unreachable: 5 });
  });

  it('takes another shareOf only under a higher revision', () => {
    const saved = engineOf({ objective, target: '50%' }, SITES).save();
    expect(() => Engine.restore({ objective, target: '50%', shareOf: 'all' }, saved)).toThrow(/shareOf.*revision/);
    expect(Engine.restore({ objective, target: '50%', shareOf: 'all', revision: 1 }, saved).finish().target).toBe(4);
  });

  it('refuses shareOf beside a number', () => {
    expect(() => new Engine({ objective, target: 90, shareOf: 'all' })).toThrow(/shareOf goes with/);
  });
});

describe('a share under a limit', () => {
  const problem = { objective: coverage(), target: '90%', maxStoredElements: 100 };
  const unknown = { status: 'short', total: null, unreachable: null, limited: true, lowerBound: null };

  it('is not met once an item has been kept out, nor after a restore', () => {
    const engine = engineOf(problem, singles(1000));
    expect(engine.finish()).toMatchObject(unknown);
    expect(engine.solution().notes).toContainEqual(expect.stringContaining('not known to meet it'));
    expect(Engine.restore(problem, engine.save()).finish()).toMatchObject({ status: 'short', total: null });
  });

  it('is not met once shedding has kept an item out', () => {
    const engine = engineOf({ ...problem, maxStoredElements: 5000 }, singles(100), {
      memory: { isRoomy: false, mustShed: () => false },
    });
    engine.shed(0.5);
    for (const record of singles(1000)) engine.offer(record);
    expect(engine.finish()).toMatchObject(unknown);
  });

  it('is still met where only guesses were dropped', () => {
    const records = singles(400).map((one, index) => ({ ...one, weight: 1.1 ** -index, items: [`i${index % 10}`] }));
    const solution = engineOf({ ...problem, maxGuesses: 2 }, records, { autoRefresh: false }).finish();
    expect(solution).toMatchObject({ status: 'met', total: 10, target: 9, limited: true });
  });
});
