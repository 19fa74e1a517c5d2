import { describe, expect, it } from 'vitest';
import { Engine } from '../../../src/core/engine.js';
import { multiPassSteps } from '../../../src/core/paper/multi-pass-cover.js';
import type { ProblemOptions } from '../../../src/core/problem.js';
import { Sample } from '../../../src/core/sample/sample.js';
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
  });

  it('refuses what it cannot honour', () => {
    expect(() => new Engine(problemOf(200)).addDemand(dots(1)[0]!)).toThrow('the elements are the demand');
    expect(() => multiPassSteps(problemOf(200)).next()).toThrow('multi-pass needs a list of references');
    expect(() => problemOf(5)).toThrow('sampleSize must be');
    const objective = facilityLocation({ references: 'self', similarity: 'dot' });
    expect(() => new Engine({ objective, target: '50%' })).toThrow('cosine or rbf');
  });

  it('makes room for an element before it joins a demand that is at its limit', () => {
    const sample = new Sample({ level: 0, capacity: 30, entries: [] }, () => false);
    const references = new Set<string>();
    for (const dot of dots(100)) {
      for (const id of sample.keeps(dot.id) ? sample.set({ ...dot, value: 1, need: 1 }) : []) {
        if (sample.referenceOf(id)) references.add(id);
        else references.delete(id);
        expect(references.size).toBeLessThanOrEqual(30);
      }
    }
    expect([sample.canGrow, [...references].sort()]).toEqual([
      false,
      sample
        .references()
        .map(({ id }) => id)
        .sort(),
    ]);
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

  it('leaves a second refresh nothing to do, however far the aim has moved', () => {
    const engine = new Engine(problemOf(90, {}, 0.4));
    for (const dot of dots(300)) engine.offer(dot);
    engine.refresh();
    const saved = engine.save();
    expect(engine.needsRebuild).toBe(true);
    engine.refresh();
    expect(engine.save()).toEqual(saved);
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

  it('is short for good if the memory has no room for a larger sample', async () => {
    const sample = new Sample({ level: 0, capacity: 60, entries: [] }, () => false);
    const engine = new Engine(problemOf(60, { target: '100%' }, 0.05), { sample });
    const all = dots(400);
    for (const dot of all)
      if (sample.keeps(dot.id)) for (const id of sample.set({ ...dot, value: 1, need: 1 })) engine.followSample(id);
    const { status, notes } = await solve(engine, all);
    expect([status, engine.growSample(), notes.at(-1)]).toEqual([
      'short',
      false,
      expect.stringContaining('cannot grow'),
    ]);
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

it('is the default, unless the references may be misspelt', () => {
  for (const objective of [facilityLocation(), radius({ within: 1 })])
    expect(objective.settings.references).toBe('self');
  expect(() => radius({ within: 1, points: [[0, 0]] })).toThrow('references must be a list');
  expect(() => facilityLocation({ refs: [[0, 1]] })).toThrow('references');
});
