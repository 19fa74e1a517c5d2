import { describe, expect, it } from 'vitest';
import { RecordError } from '../../src/core/errors.js';
import { createRandom } from '../../src/core/search/random.js';
import { coverage } from '../../src/objectives/coverage.js';
import { RegistryUnavailableError } from '../../src/records/messages/registry/errors.js';
import { frame } from '../../src/records/messages/registry/framing.js';
import { AvroFormat } from '../../src/service/formats/avro.js';
import { latestSolutions } from '../../src/service/topics/solutions-reader.js';
import { readDeadLetters, readSolutions, readTopic } from '../support/checker.js';
import { Cluster, type Setup } from './simulation/cluster.js';
import { coverageRecords } from './simulation/workload.js';
import { PROBLEM, runningCluster, someRecords } from './support.js';

const SMALL = { 'max.message.bytes': '65536' };
const headersOf = (letter) => Object.fromEntries(letter.headers.map(({ key, value }) => [key, String(value)]));

async function solve(cluster: Cluster) {
  const { monitor } = cluster.start().member;
  await cluster.settle();
  return monitor;
}

describe('dead letters', () => {
  const trace = { key: 'trace', value: Buffer.from('abc') };

  it('keep their bytes and headers, and gain the reason and the place', async () => {
    const cluster = new Cluster({ problem: PROBLEM });
    const bad = { key: Buffer.from('k'), value: Buffer.from('{"id":"a","weight":-1,"items":["x"]}'), headers: [trace] };
    cluster.produce(someRecords(3));
    cluster.produceMessages([bad]);
    await solve(cluster);
    const [letter, ...others] = (await cluster.check()).deadLetters;
    expect(others).toEqual([]);
    expect(letter).toMatchObject({ key: bad.key, value: bad.value });
    expect(headersOf(letter)).toMatchObject({
      trace: 'abc',
      'streamcover.error.code': 'invalid-weight',
      '__streams.errors.exception': 'RecordError',
      '__streams.errors.message': expect.stringContaining('not -1'),
      '__streams.errors.topic': 'input',
      '__streams.errors.partition': '1',
      '__streams.errors.offset': '1',
    });
  });

  it('are cut down to fit their topic, and an element too large to store is one', async () => {
    const cluster = new Cluster({ problem: PROBLEM });
    for (const name of ['app-dlq', 'app-candidates'])
      cluster.broker.createTopic({ name, partitions: 1, config: SMALL });
    cluster.produceMessages([
      { key: null, value: Buffer.alloc(200_000, '?'), headers: [trace] },
      { key: Buffer.alloc(100_000), value: null },
    ]);
    cluster.produce([{ id: 'huge', items: Array.from({ length: 20_000 }, (_, item) => `item${item}`) }]);
    cluster.produce(someRecords(60));
    const monitor = await solve(cluster);
    const letters = (await cluster.check()).deadLetters.map(headersOf);
    expect(letters.map((headers) => headers['streamcover.error.code']).sort()).toEqual([
      'invalid-json',
      'limit-exceeded',
      'null-value',
    ]);
    expect(letters).toContainEqual(expect.objectContaining({ trace: 'abc', 'streamcover.error.truncated': '200000' }));
    expect(monitor.group('default')!.solution.status).toBe('met');
  });

  it("come from the solver's engine too, with the original bytes", async () => {
    const objective = coverage();
    const createSets = () => {
      const sets = objective.createSets();
      const load = sets.load.bind(sets);
      sets.load = (element) => {
        if (element.id === 'odd') throw new RecordError('invalid-payload', 'it does not go with the others');
        return load(element);
      };
      return sets;
    };
    const cluster = new Cluster({
      problem: { ...PROBLEM, objective: { ...objective, createSets } } as Setup['problem'],
    });
    const odd = { key: null, value: Buffer.from('{"id":"odd","items":["x"],"note":"kept"}'), headers: [trace] };
    cluster.produceMessages([odd]);
    cluster.produce(someRecords(5));
    await solve(cluster);
    const report = await cluster.check();
    expect(await readTopic(cluster.log, 'app-candidates')).toHaveLength(6);
    expect(report.deadLetters).toMatchObject([{ value: odd.value, code: 'invalid-payload' }]);
    expect(headersOf(report.deadLetters[0]).trace).toBe('abc');
  });

  it('stand for a batch that cannot be unpacked', async () => {
    const unreadable = [
      { firstOffset: 0, lastOffset: 0, reason: 'bad CRC', tooLarge: false, bytes: Buffer.from('raw') },
    ];
    const wrapLog = (log) => ({
      ...log,
      createReader() {
        const reader = log.createReader();
        const spoil = (batch) => (batch.topic === 'input' && batch.partition === 0 ? { ...batch, unreadable } : batch);
        return { ...reader, read: async (...request) => (await reader.read(...request)).map(spoil) };
      },
    });
    const { cluster } = await runningCluster({ wrapLog }, someRecords(2));
    expect(await readDeadLetters(cluster.log, 'app-dlq')).toMatchObject([
      { value: Buffer.from('raw'), code: 'invalid-encoding', reason: expect.stringContaining('bad CRC') },
    ]);
  });
});

describe('groups', () => {
  const grouped = (count: number, first = 0) =>
    someRecords(count, first).map((record, index) => ({ ...record, region: `r${first + index}` }));

  it('number 1,000, each with a solution of its own', async () => {
    const { cluster, monitor } = await runningCluster({ input: { groupBy: 'region' } }, grouped(1000));
    expect(monitor.groups()).toHaveLength(1000);
    expect((await cluster.check()).solutions.get('r777')!.elements).toEqual(['e777']);
  });

  it('past the cap become dead letters, and then stop at the screen', async () => {
    const setup = { input: { groupBy: 'region' }, topics: { partitions: 2 }, service: { maxGroups: 5 } };
    const { cluster, monitor } = await runningCluster(setup, grouped(40));
    cluster.produce(grouped(20, 40));
    await cluster.settle();
    const { deadLetters } = await cluster.check();
    expect(monitor.groups()).toHaveLength(5);
    expect(deadLetters.map(({ code }) => code)).toEqual(Array(55).fill('too-many-groups'));
    expect(await readTopic(cluster.log, 'app-candidates')).toHaveLength(40);

    await cluster.stopAll();
    cluster.produce(grouped(3, 60));
    const raised = cluster.start({ service: { maxGroups: 7 } }).member.monitor;
    await cluster.settle();
    expect(raised.groups()).toHaveLength(7);
  });

  it('are owned by one member, and seen by all', async () => {
    const { cluster } = await runningCluster({ input: { groupBy: 'region' } }, grouped(30));
    cluster.start();
    await cluster.settle();
    const views = cluster.running.map(({ member }) => member.monitor.groups());
    expect(views.map(({ length }) => length)).toEqual([30, 30]);
    const owned = views.flat().flatMap((view) => (view.owned ? view.group : []));
    expect(owned.sort()).toEqual(views[0]!.map(({ group }) => group).sort());
  });
});

describe('a large solution', () => {
  it('goes out in parts, whose keys get tombstones once it shrinks', async () => {
    const cluster = new Cluster({ problem: { ...PROBLEM, target: 100, effort: 0 } });
    cluster.broker.createTopic({
      name: 'app-solutions',
      partitions: 1,
      config: { ...SMALL, 'cleanup.policy': 'compact' },
    });
    const items = Array.from({ length: 100 }, (_, item) => `i${item}`);
    cluster.produce(items.map((item) => ({ id: item.padEnd(2000, 'é'), items: [item] })));
    await solve(cluster);
    const [solution] = await latestSolutions(cluster.log, 'app-solutions');
    expect(solution!.elements).toHaveLength(100);
    expect((await cluster.check()).solutions.get('default')!.parts).toBeGreaterThan(5);

    cluster.produce([{ id: 'all', weight: 0.01, items }]);
    await cluster.settle();
    const published = (await readSolutions(cluster.log, 'app-solutions')).get('default')!;
    expect(published.find(({ elements }) => elements.includes('all'))).toMatchObject({ removed: solution!.elements });
    cluster.produce([{ id: 'cheaper', weight: 0.001, items }]);
    await cluster.settle();
    cluster.broker.partition({ topic: 'app-solutions', partition: 0 }).compact();
    expect((await readTopic(cluster.log, 'app-solutions')).map(({ key }) => String(key))).toEqual(['default']);
  });
});

describe('a backlog', () => {
  it('is not copied whole, since the screen waits for the solver', async () => {
    const { cluster } = await runningCluster({ service: { maxCandidateLag: 50 } }, someRecords(3000));
    expect((await cluster.check()).forwarded).toBeLessThan(600);
  });

  it('leaves a compacted changelog whose size follows the live state', async () => {
    const { cluster, monitor } = await runningCluster({ service: { maxCandidateLag: 20 } }, someRecords(2000));
    const changelog = cluster.broker.partition({ topic: 'app-changelog', partition: 0 });
    changelog.compact();
    const { storedElements, guesses } = monitor.group('default')!.solution;
    // Besides: a manifest, progress, a header, the answers' blocks, two checkpoints and two watermarks.
    expect(changelog.entries).toHaveLength(storedElements + guesses + 8);
  });
});

describe('an outage', () => {
  it('of the broker is reported and waited out', async () => {
    const { cluster, monitor } = await runningCluster();
    cluster.network.isDown = true;
    cluster.produce(someRecords(30, 60));
    await cluster.pass(60_000);
    expect(monitor.status()).toMatchObject({ healthy: true, outage: expect.stringContaining('request was lost') });
    cluster.network.isDown = false;
    await cluster.settle();
    await cluster.pass(6000);
    expect(monitor.status().outage).toBeUndefined();
    expect((await cluster.check()).deadLettered).toBe(0);
  });

  it('of the registry makes no dead letter, and lag shows it', async () => {
    let isUp = false;
    const registry = {
      createEncoder: async () => (value) => frame(9, new AvroFormat('solution').encode(value)),
      async fetchSchema() {
        if (!isUp) throw new RegistryUnavailableError('the registry is down');
        return { format: 'JSON', text: '{}', references: [] };
      },
    };
    const cluster = new Cluster({ problem: PROBLEM, registry });
    const { monitor } = cluster.start().member;
    cluster.produceMessages(
      someRecords(60).map((each) => ({ key: null, value: frame(1, Buffer.from(JSON.stringify(each))) })),
    );
    await cluster.pass(30_000);
    expect(monitor.status().outage).toMatch(/registry is down/);
    expect(monitor.lags().filter(({ role }) => role === 'input')).toMatchObject([{ lag: 30 }, { lag: 30 }]);
    isUp = true;
    await cluster.settle();
    const report = await cluster.check({ decode: ({ value }) => JSON.parse(String(value!.subarray(5))) });
    expect(report.deadLettered).toBe(0);
    expect(monitor.group('default')!.solution.status).toBe('met');
  });
});

describe('the idle search', () => {
  const records = coverageRecords(createRandom(3), 400, { items: 120 });
  const problem = { ...PROBLEM, target: 110 };

  it.each([
    ['lowers the weight for a target', problem, (solution) => -solution.weight],
    ['raises the value for a budget', { ...problem, target: undefined, budget: 90 }, (solution) => solution.value],
  ])('%s, and then ends', async (_, options, merit) => {
    const greedy = await runningCluster({ problem: { ...options, effort: 0 } }, records);
    const { cluster, monitor } = await runningCluster({ problem: { ...options, effort: 0.02 } }, records);
    const { solution, searching } = monitor.group('default')!;
    expect(merit(solution)).toBeGreaterThan(merit(greedy.monitor.group('default')!.solution));
    expect(searching).toBe(false);
    await cluster.check();
  });
});

describe('a clean stop', () => {
  it('goes unready, commits what was screened and leaves the group', async () => {
    const { cluster, running, monitor } = await runningCluster();
    monitor.events.once('screened', () => running.member.stop());
    cluster.produce(someRecords(20, 60));
    await cluster.until(() => !monitor.status().ready);
    await cluster.ending(running);
    expect(cluster.broker.committed('app', 'input').map(({ offset }) => offset)).toEqual([40, 40]);
    expect(cluster.group.members.size).toBe(0);
  });

  it('does not wait for an outage to end', async () => {
    const cluster = new Cluster({ problem: PROBLEM });
    cluster.network.isDown = true;
    const running = cluster.start();
    await cluster.pass(5000);
    await cluster.stopAll();
    expect(running.member.monitor.status().phase).toBe('stopped');
  });
});
