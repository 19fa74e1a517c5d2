import { describe, expect, it } from 'vitest';
import { createRandom } from '../../../src/core/search/random.js';
import { runToEnd } from '../../../src/core/search/steps.js';
import { curveOf, Engine } from '../../../src/index.js';
import { checkAlways, checkSettled, KINDS, oneOf, ruledProblem, ruledRecord, truthOf } from './instances.js';

const SCALE = Number(process.env.FUZZ_SCALE ?? 1);
const SEEDS = { plain: 4 * SCALE, withDemand: 8 * SCALE };

/** An engine beside all that it has been told. */
class History {
  constructor(kind, seed) {
    const random = createRandom(seed);
    const records = ['e0', 'e1', 'e2', 'e3', 'e4', 'e5', 'e6'].map((id) => ruledRecord(kind, id, random));
    records.push({ ...ruledRecord(kind, 'free', random), weight: 0 });
    Object.assign(this, { kind, random, records: new Map(), demand: new Map(), first: records });
    this.problem = ruledProblem(kind, records, random);
    this.engine = new Engine(this.problem);
    for (let at = 0; kind.wish && at < 6; at++) this.wish(`i${at}`);
    for (const record of records) this.put(record);
  }

  get truth() {
    return truthOf(this.kind, this.problem, [...this.records.values()], [...this.demand.values()]);
  }

  put(record) {
    this.records.set(record.id, record);
    this.engine.replace(record);
  }

  wish(id) {
    this.demand.set(id, this.kind.wish(id, this.random));
    this.engine.addDemand(this.demand.get(id));
  }

  change() {
    const { kind, random, engine } = this;
    const id = `e${oneOf(random, 0, 1, 2, 3, 4, 5, 6, 7)}`;
    const item = `i${oneOf(random, 0, 1, 2, 3, 4)}`;
    const restore = () => (this.engine = Engine.restore(this.problem, JSON.parse(JSON.stringify(engine.save()))));
    const another = () => ({ ...ruledProblem(kind, this.first, random), revision: (this.problem.revision ?? 0) + 1 });
    const revise = (apply) => {
      const problem = another();
      // The demand's records were read without that field, so they come again.
      const rereads = problem.targetPer && !this.problem.targetPer;
      this.problem = problem;
      apply();
      if (rereads) for (const record of this.demand.values()) this.engine.addDemand(record);
    };
    const withdraw = () => this.records.delete(id) && engine.withdraw(id);
    const put = () => this.put(ruledRecord(kind, id, random));
    const ofDemand = [() => this.wish(item), () => this.demand.delete(item) && engine.removeDemand(item)];
    const revisions = [() => revise(restore), () => revise(() => engine.revise(this.problem))];
    oneOf(
      random,
      withdraw,
      withdraw,
      withdraw,
      put,
      put,
      restore,
      oneOf(random, ...revisions),
      ...(kind.wish ? ofDemand : []),
    )();
  }

  async settle() {
    if (this.engine.needsReview || this.problem.prove) await this.engine.review((offer) => this.records.forEach(offer));
    return runToEnd(this.engine.finishSteps());
  }
}

describe.each(KINDS)('rules with $name', (kind) => {
  it('hold through changes, revisions and restores, and a review finds nearly always the optimum', async () => {
    const outcomes = [];
    for (let seed = 1; seed <= (kind.wish ? SEEDS.withDemand : SEEDS.plain); seed++) {
      const history = new History(kind, 1000 * KINDS.indexOf(kind) + seed);
      try {
        outcomes.push(checkSettled(history.truth, history.problem, await history.settle()));
        for (let step = 0; step < 6; step++) {
          history.change();
          if (history.random() < 0.7) checkAlways(history.truth, history.problem, history.engine.solution());
        }
        const solution = await history.settle();
        const { truth, problem, engine } = history;
        outcomes.push(checkSettled(truth, problem, solution));
        if (!(solution.target ?? solution.budget)) continue;
        const level = (solution.target ?? solution.budget) / 2;
        const [point] = curveOf(engine, [problem.shareOf ? `${parseFloat(problem.target) / 2}%` : level]);
        const half = problem.budget
          ? { budget: level }
          : { target: problem.shareOf ? `${parseFloat(problem.target) / 2}%` : level };
        const there = truthOf(
          kind,
          { ...problem, ...half },
          [...history.records.values()],
          [...history.demand.values()],
        );
        checkAlways(there, problem, { ...point, settled: true });
      } catch (error) {
        error.message = `seed ${seed}, ${JSON.stringify({ ...history.problem, objective: undefined })}: ${error.message}`;
        throw error;
      }
    }
    const feasible = outcomes.filter(Boolean);
    const optimal = feasible.filter(({ cost, best }) => cost <= best + 1e-9);
    expect(feasible.length).toBeGreaterThan(outcomes.length / 5);
    expect(optimal.length).toBeGreaterThan(0.7 * feasible.length);
  });
});
