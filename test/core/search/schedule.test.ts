import { describe, expect, it } from 'vitest';
import { Deadline } from '../../../src/core/search/deadline.js';
import { Goal } from '../../../src/core/search/goal.js';
import { Incumbent } from '../../../src/core/search/incumbent.js';
import { createRandom } from '../../../src/core/search/random.js';
import { PLANS, Schedule } from '../../../src/core/search/schedule.js';
import { WorkMeter } from '../../../src/core/search/steps.js';
import { coverage, Engine } from '../../../src/index.js';
import { vertexCover } from '../../support/graphs.js';

const sum = (numbers: number[]) => numbers.reduce((total, one) => total + one, 0);

/** Stands in for a search, whose n-th round takes `gainOf(n)` off the weight, evenly. */
function imitate(load, gainOf, roundsOf?) {
  const meter = new WorkMeter();
  const start = { members: [], value: 1, weight: 1e6 };
  const incumbent = new Incumbent(new Goal({ target: 1 }), start, createRandom(1), meter);
  const schedule = new Schedule({ effort: 1, ...load }, incumbent);
  const rounds: number[] = [];
  for (const work of roundsOf?.(schedule, meter) ?? schedule.byWork(PLANS.usual)) {
    for (let part = 0; part < 10; part++, schedule.mark()) {
      meter.spent += work / 10;
      incumbent.best = { ...start, weight: incumbent.best.weight * (1 - gainOf(rounds.length) / 10) };
    }
    rounds.push(work);
  }
  return { rounds, isGaining: schedule.isGaining };
}

describe('the rounds of a search', () => {
  const LARGE = { poolSize: 200_000, entries: 2e6 };
  const always = () => 0.02;

  it('go on while they pay, as far as the size of the pool allows', () => {
    const [small, large] = [{ poolSize: 1000, entries: 5000 }, LARGE].map((load) => imitate(load, always));
    expect(small.rounds).toEqual([3e8]);
    expect(sum(large.rounds)).toBeGreaterThan(10 * 3e8);
    expect(large.isGaining).toBe(true);
    const flat = imitate(LARGE, (round) => (round === 0 ? 0.02 : 0));
    expect(sum(flat.rounds)).toBeLessThan(sum(large.rounds) / 2);
    expect(flat.isGaining).toBe(false);
  });

  it('count as gaining if only the size has ended them', () => {
    const { rounds, isGaining } = imitate({ poolSize: 500_000, entries: 3.5e6 }, () => 0.0012);
    expect([rounds.length, isGaining]).toEqual([2, true]);
  });

  it('are in proportion to the effort', () => {
    const [once, twice] = [1, 2].map((effort) => imitate({ ...LARGE, effort }, always).rounds);
    expect(twice).toEqual(once.map((work) => 2 * work));
  });

  it.each([1e4, 3e5, 1e7])('fill a time limit, mostly with one long round, at %d steps a millisecond', (speed) => {
    const timed = (schedule, meter) => schedule.byTime(new Deadline(() => meter.spent / speed, 30_000));
    const { rounds } = imitate({ poolSize: 1000, entries: 5000 }, () => 0, timed);
    expect(sum(rounds) / speed).toBeGreaterThanOrEqual(30_000 - 1e-6);
    expect(sum(rounds) / speed).toBeLessThan(30_200);
    expect(Math.max(...rounds)).toBeGreaterThan(0.4 * sum(rounds));
  });
});

/** Its clock moves on by `tickMs` whenever it is read. */
function engineWith(records, options, tickMs = 1) {
  const clock = { time: 0 };
  const engine = new Engine(
    { objective: coverage(), target: '100%', ...options },
    { now: () => (clock.time += tickMs) },
  );
  for (const record of records) engine.offer(record);
  return { engine, clock };
}

describe('a time limit', () => {
  const hard = vertexCover(200);
  const greedy = engineWith(hard, { effort: 0 }).engine.finish();

  it.each(['finish', 'improve'])('keeps %s searching for that long, and starts again for a new element', (method) => {
    const { engine, clock } = engineWith(hard, { timeLimit: '150ms' });
    for (const turn of [1, 2]) {
      while (engine.canImprove) engine[method]();
      expect(clock.time).toBeGreaterThanOrEqual(turn * 150);
      expect(clock.time).toBeLessThan(turn * 160);
      expect(engine.solution().status).toBe('met');
      expect(engine.solution().weight).toBeLessThan(greedy.weight + turn - 1);
      engine.offer({ id: `new${turn}`, items: [`new${turn}`] });
    }
  });

  it('is not used up once the answer is proved optimal', () => {
    const pairs = Array.from({ length: 60 }, (_, at) => ({ id: `p${at}`, items: [`i${at}`, `i${(at + 1) % 60}`] }));
    const { engine, clock } = engineWith(pairs, { timeLimit: '1h' });
    expect(engine.finish()).toMatchObject({ weight: 30, gap: 0, notes: [] });
    expect(clock.time).toBeLessThan(1000);
  });

  it('that is over at once leaves the greedy answer, with a note', () => {
    const solution = engineWith(hard, { timeLimit: '1ms' }, 10).engine.finish();
    expect(solution).toMatchObject({ status: 'met', notes: [expect.stringContaining('before the search began')] });
  });

  it.each([
    [{ timeLimit: 30 }, /timeLimit must be a number with ms, s, m, h or d, such as 30s/],
    [{ timeLimit: '0s' }, /at least 1ms/],
    [{ timeLimit: '1s', effort: 2 }, /only one of them/],
  ])('is refused as %j', (options, message) => expect(() => engineWith([], options)).toThrow(message));
});

describe('with no time limit', () => {
  it('a run never reads the clock for its answer, and says if it stopped while it was gaining', () => {
    const records = vertexCover(3000, 9000);
    const [one, other] = [0, 1e6].map((tickMs) => engineWith(records, { effort: 0.003 }, tickMs).engine.finish());
    expect(other).toEqual(one);
    expect(one.notes).toEqual([expect.stringMatching(/still improving.*--time-limit/)]);
  });
});

describe('the elements that every guess turns down', () => {
  const records = vertexCover(400);
  const crumbs = (count: number) =>
    Array.from({ length: count }, (_, at) => ({ id: `c${at}`, items: ['e0'], weight: 9 }));
  const storedAfter = (more, options = {}) =>
    engineWith([...records, ...more], { target: 8 * 400, effort: 0, ...options }).engine.finish();

  it('are stored while the input is short beside the answer, and no longer', () => {
    expect(storedAfter(crumbs(100)).storedElements).toBe(500);
    expect(storedAfter(crumbs(20_000)).storedElements).toBeLessThanOrEqual(400);
  });

  it('are stored before there is any answer too', () => {
    const own = Array.from({ length: 500 }, (_, at) => ({ id: `o${at}`, items: [`o${at}`] }));
    const copies = Array.from({ length: 50 }, (_, at) => ({ id: `c${at}`, items: ['o0'] }));
    expect(engineWith([...own, ...copies], { target: 501 }).engine.stats().storedElements).toBe(550);
  });

  it('give way at a limit, which then costs no guess', () => {
    const solution = storedAfter([...crumbs(100), { id: 'late', items: ['e0', 'new'] }], { maxStoredElements: 450 });
    expect(solution).toMatchObject({ status: 'met', limited: false });
    expect(solution.storedElements).toBeLessThanOrEqual(450);
  });
});
