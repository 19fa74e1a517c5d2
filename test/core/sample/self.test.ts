import { describe, expect, it } from 'vitest';
import { Engine } from '../../../src/core/engine.js';
import type { ProblemOptions } from '../../../src/core/problem.js';
import { facilityLocation } from '../../../src/objectives/facility-location.js';
import { radius, type Point } from '../../../src/objectives/radius.js';
import { type Dot, dots, servedShare } from '../../support/sample-truth.js';

const WITHIN = 0.25;

const problemOf = (sampleSize: number, rest = {}, within = WITHIN): ProblemOptions<Point> => ({
  objective: radius({ references: 'self', within, sampleSize }),
  target: '70%',
  effort: 0.01,
  ...rest,
});

async function solve<Payload>(engine: Engine<Payload>, all: readonly { id: string }[]) {
  await engine.review((offer) => all.forEach((one) => offer(one)));
  return engine.finish();
}

const sampledIds = (engine: Engine<Point>) => engine.save().sample!.entries.map(({ id }) => id);

describe('references: self', () => {
  it('makes every element a reference while the sample holds them all', () => {
    const all = dots(200);
    const engine = new Engine(problemOf(200, { target: '100%' }));
    for (const dot of all) engine.offer(dot);
    const solution = engine.finish();
    expect(solution).toMatchObject({ status: 'met', value: 200, total: 200, estimate: null, notes: [] });
    expect(servedShare(all, solution.elements, WITHIN)).toBe(1);
    expect(() => engine.addDemand(all[0]!)).toThrow('the elements are the demand');
  });

  it.each([1, 2])('meets a share of all the elements, and not only of the sample (seed %i)', async (seed) => {
    const all = dots(5000, { seed });
    if (seed === 2) all.sort((a, b) => a.point[0]! - b.point[0]!);
    const solution = await solve(new Engine(problemOf(1500)), all);
    expect(solution).toMatchObject({ status: 'met', settled: true, lowerBound: null, unreachable: null });
    expect(solution.notes).toEqual([expect.stringContaining('The references are a sample of')]);
    expect(solution.estimate).toBeGreaterThanOrEqual(0.7);
    expect(Math.abs(servedShare(all, solution.elements, WITHIN) - solution.estimate!)).toBeLessThan(0.04);
    expect(solution.value / solution.total!).toBeGreaterThan(0.73);
  });

  it('holds the same sample in any order, and goes on from a saved state', async () => {
    const all = dots(1000);
    const [engine, other] = [new Engine(problemOf(300, {}, 0.4)), new Engine(problemOf(300, {}, 0.4))];
    for (const dot of all.toReversed()) other.offer(dot);
    const { elements, estimate } = await solve(engine, all);
    expect(sampledIds(other).sort()).toEqual(sampledIds(engine).sort());
    const restored = Engine.restore(problemOf(300, {}, 0.4), JSON.parse(JSON.stringify(engine.save())));
    expect(restored.solution()).toMatchObject({ status: 'met', settled: true, elements, estimate });
    expect(() => restored.offer({ id: 'flat', point: [1, 2] })).toThrow('has length 2');
  });

  it('refills a sample that deletes have drained, whether or not they were reported', async () => {
    const all = dots(2000);
    const engine = new Engine(problemOf(300, {}, 0.4));
    await solve(engine, all);
    for (const { id } of all.slice(700)) engine.withdraw(id);
    expect(engine.needsReview).toBe(true);
    expect(await solve(engine, all.slice(0, 700))).toMatchObject({ status: 'met', settled: true });
    expect(sampledIds(engine).length).toBeGreaterThan(230);
    const last = await solve(engine, all.slice(0, 250));
    expect(last).toMatchObject({ status: 'met', settled: true, total: 250, estimate: null });
    expect(last.value).toBe(Math.round(250 * servedShare(all.slice(0, 250), last.elements, 0.4)));
  });

  it('grows a sample in which the share cannot be met', async () => {
    const all = dots(400);
    const solution = await solve(new Engine(problemOf(60, { target: '100%' }, 0.05)), all);
    expect(solution).toMatchObject({ status: 'met', total: 400, estimate: null });
    expect(servedShare(all, solution.elements, 0.05)).toBe(1);
  });

  it('is short, and says why, until then', () => {
    const engine = new Engine(problemOf(60, { target: '100%' }, 0.05));
    for (const dot of dots(400)) engine.offer(dot);
    const { status, notes } = engine.finish();
    expect([status, notes.at(-1)]).toEqual(['short', expect.stringContaining('not the 100% asked for')]);
  });

  it('assigns a chosen reference to itself, though the search does not count that', async () => {
    const engine = new Engine(problemOf(600, { target: undefined, budget: 60 }));
    const chosen = new Set((await solve(engine, dots(900))).elements);
    const own = engine.assignments().filter(({ item }) => chosen.has(item));
    expect(own.length).toBeGreaterThan(5);
    expect(own).toEqual(own.map(({ item }) => ({ item, element: item, distance: 0 })));
  });

  it('estimates the mean similarity, and does not pick the sample itself', async () => {
    const all = dots(1500, { dimensions: 12, from: -0.5 }).map(({ id, point }) => ({ id, vector: point }));
    const objective = facilityLocation({ references: 'self', sampleSize: 240 });
    const engine = new Engine({ objective, budget: 100, effort: 0 });
    const { elements, estimate } = await solve(engine, all);
    const chosen = all.filter(({ id }) => elements.includes(id));
    const cosine = (a: Dot['point'], b: Dot['point']) =>
      a.reduce((sum, x, at) => sum + x * b[at]!, 0) / Math.hypot(...a) / Math.hypot(...b);
    const best = all.map(({ vector }) => Math.max(...chosen.map((one) => cosine(one.vector, vector))));
    expect(Math.abs(best.reduce((a, b) => a + b) / all.length - estimate!)).toBeLessThan(0.03);
    expect(elements.filter((id) => engine.demandEntry(id)).length).toBeLessThan(40);
  });
});
