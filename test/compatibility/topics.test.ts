// A release's topics under today's members, on the simulated broker.
import { isDeepStrictEqual } from 'node:util';
import { describe, expect, it } from 'vitest';
import { entriesOf, recordsOf, RUNS } from './release/fixtures.js';
import { committedInput, plant } from './release/plant.js';
import { clusterFor, destinationOf, withRoundedGuesses, writtenTo } from './simulation.js';

describe.each(RUNS)('the topics of $title', ({ release, run }) => {
  async function plantedCluster(changes?) {
    const cluster = await clusterFor(run, changes);
    await plant(release, run, destinationOf(cluster));
    const positions = committedInput(run, cluster.topics.input);
    cluster.broker.commitOffsets({ group: cluster.settings.applicationId, positions });
    return cluster;
  }

  /** With no unsolved candidate and no search, a member has no reason to change the state. */
  async function clusterAtRest() {
    const cluster = await plantedCluster({ effort: 0 });
    for (const [number, partition] of cluster.broker.topics.get(cluster.topics.candidates).partitions.entries()) {
      partition.entries.length = partition.highWatermark = run.solvedUpTo[number];
    }
    return cluster;
  }

  async function expectOpensWhole(cluster, { republished }) {
    const { monitor } = cluster.start().member;
    await cluster.settle();
    expect(monitor.groups()).toHaveLength(run.solutions.length);
    const changelog = await writtenTo(cluster, 'changelog');
    const [before, after] = [recordsOf(run, 'changelog'), changelog].map((all) => entriesOf(release, all, 'guess'));
    // A member that corrects a guess's last bit publishes too.
    const allowed = isDeepStrictEqual(before, after) ? [republished] : [republished, 1];
    for (const last of run.solutions) {
      const { solution } = monitor.group(last.group);
      // These describe the message, and how it differs from the one before.
      const { sequence, timestamp, part, parts, added, removed, ...answer } = last;
      expect(solution).toMatchObject(answer);
      // The last one says that it is stable.
      expect(allowed).toContain(solution.sequence - sequence - 1);
    }
    for (const kind of ['element', 'guess', 'answers']) {
      const recorded = entriesOf(release, recordsOf(run, 'changelog'), kind);
      expect(recorded).not.toEqual({});
      expect(withRoundedGuesses(entriesOf(release, changelog, kind))).toEqual(withRoundedGuesses(recorded));
    }
  }

  it('open with the same elements, guesses and solutions', async () => {
    await expectOpensWhole(await clusterAtRest(), { republished: 0 });
  });

  it('open so when only the compacted changelog is left', async () => {
    const cluster = await clusterAtRest();
    const partitionsOf = (role) => cluster.broker.topics.get(cluster.topics[role]).partitions;
    for (const partition of partitionsOf('changelog')) partition.compact();
    for (const partition of ['input', 'candidates', 'solutions'].flatMap(partitionsOf)) {
      partition.deleteBefore(partition.end);
    }
    await expectOpensWhole(cluster, { republished: 1 });
  });

  it('have their waiting candidates solved, and go on to cheaper answers', async () => {
    const cluster = await plantedCluster();
    cluster.start();
    await cluster.settle();
    await cluster.check();

    cluster.start();
    cluster.produce(run.laterInput);
    await cluster.settle();
    const { solutions } = await cluster.check();
    const totalWeight = (all) => [...all].reduce((sum, { weight }) => sum + weight, 0);
    expect([...solutions.values()].map(({ status }) => status)).toEqual(run.solutions.map(() => 'met'));
    expect(totalWeight(solutions.values())).toBeLessThan(totalWeight(run.solutions));
  });
});
