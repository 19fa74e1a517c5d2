// The first topics of format 2 under today's members: a table with withdrawals, a truncate, a revision and bounds.
import avro from 'avsc';
import { describe, expect, it } from 'vitest';
import { loadProblem } from '../../src/cli/config/problem.js';
import { decodeCandidate } from '../../src/service/formats/candidate.js';
import { checkAtRest } from '../service/simulation/changes.js';
import { EPOCH } from '../service/simulation/scheduler.js';
import { entriesOf, FORMAT_2, readJson, recordsOf, type Release } from './release/fixtures.js';
import { committedInput, plant } from './release/plant.js';
import { clusterFor, destinationOf, withRoundedGuesses, writtenTo } from './simulation.js';

const { schemas, run } = readJson(FORMAT_2);
const [candidate, changelog, solution] = Object.values(schemas).map((schema) => avro.Type.forSchema(schema as never));
const recorded = { types: { candidate, changelog, solution } } as Release;

const partitionsOf = (cluster, role) => cluster.broker.topics.get(cluster.topics[role]).partitions;

async function plantedCluster() {
  const cluster = await clusterFor(run);
  cluster.scheduler.now = run.endedAt - EPOCH;
  await plant(recorded, run, destinationOf(cluster));
  for (const role of Object.keys(run.places)) {
    for (const [number, partition] of partitionsOf(cluster, role).entries()) {
      const { end, records } = run.places[role][number];
      for (const [at, [offset, timestamp]] of records.entries())
        Object.assign(partition.entries[at], { offset, timestamp });
      partition.highWatermark = end;
    }
  }
  const positions = committedInput(run, cluster.topics.input);
  cluster.broker.commitOffsets({ group: cluster.settings.applicationId, positions });
  return cluster;
}

describe('the recorded topics of format 2', () => {
  it.for([false, true])('open with the same state, solutions and bounds (compacted: %s)', async (isCompacted) => {
    const cluster = await plantedCluster();
    if (isCompacted) {
      for (const partition of partitionsOf(cluster, 'changelog')) partition.compact();
      for (const partition of ['candidates', 'solutions'].flatMap((role) => partitionsOf(cluster, role)))
        partition.deleteBefore(partition.end);
    }
    const { monitor } = cluster.start().member;
    await cluster.settle();
    expect(monitor.groups()).toHaveLength(run.solutions.length);
    for (const { sequence, timestamp, part, parts, added, removed, lowerBound, gap, ...last } of run.solutions) {
      const { solution } = monitor.group(last.group)!;
      expect(solution).toMatchObject(last);
      expect(solution.lowerBound).toBeGreaterThan(lowerBound - 1e-6);
      // The last one says that it is stable.
      expect(solution.sequence > sequence + 1).toBe(isCompacted);
    }
    const written = await writtenTo(cluster, 'changelog');
    // To publish again a group is loaded, and may then look for better prices.
    const ofBounds = isCompacted ? [] : ['proof', 'prices'];
    for (const kind of ['element', 'guess', 'answers', 'goal', 'origin', 'truncate', ...ofBounds]) {
      const before = entriesOf(recorded, recordsOf(run, 'changelog'), kind);
      expect(before, kind).not.toEqual({});
      expect(withRoundedGuesses(entriesOf(recorded, written, kind))).toEqual(withRoundedGuesses(before));
    }
  });

  it('hold candidates that still mean the same', () => {
    const kinds = new Set();
    for (const { value } of recordsOf(run, 'candidates')) {
      const [branch, { id, weight, payload, tally, ...rest }] = Object.entries(
        candidate.fromBuffer(value).entry,
      )[0] as never;
      const expected = payload ? { element: { id, weight, payload: JSON.parse(payload) } } : id && { id };
      expect(decodeCandidate(value)).toMatchObject({ ...rest, ...expected });
      kinds.add(branch);
    }
    const all = ['Upsert', 'Withdrawal', 'Truncate', 'Marker', 'Goal', 'PriceMarker'];
    expect(kinds).toEqual(new Set(all.map((kind) => `streamcover.${kind}`)));
  });

  it('go on through deletes and new rows, in records that the recorded schemas read', async () => {
    const cluster = await plantedCluster();
    const deleted = run.solutions.map(({ elements }) => elements.at(-1));
    for (const id of deleted) cluster.produceKeyed(id, null);
    for (const row of run.laterInput) cluster.produceKeyed(row.id, Buffer.from(JSON.stringify(row)));
    const problems = await Promise.all([run.founding, run.settings.problem].map((one) => loadProblem(one, {})));
    const { solutions } = await checkAtRest(cluster, [cluster.start()], { problems });
    for (const last of solutions.values()) {
      expect(last).toMatchObject({ status: 'met', lowerBound: expect.any(Number) });
      expect(last.elements.filter((id) => deleted.includes(id))).toEqual([]);
    }
    const readers = {
      candidates: (value) => candidate.fromBuffer(value),
      changelog: (value) => changelog.fromBuffer(value),
    };
    for (const [role, read] of Object.entries(readers))
      for (const { value } of await writtenTo(cluster, role)) if (value) expect(() => read(value)).not.toThrow();
    for (const { value } of await writtenTo(cluster, 'solutions'))
      expect(solution.isValid(JSON.parse(value))).toBe(true);
  });
});
