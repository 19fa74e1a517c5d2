import { describe, expect, it } from 'vitest';
import { createRandom, shuffled } from '../../../src/core/search/random.js';
import { decodeEntry } from '../../../src/service/formats/changelog.js';
import type { Message } from '../../../src/service/topics/log.js';
import { ChangelogState } from '../../../src/service/follower/changelog-state.js';
import { readTopic } from '../../support/checker.js';
import { someRecords, stoppedCluster } from '../support.js';

function restore(messages: readonly Message[]) {
  const state = new ChangelogState();
  for (const message of messages) state.apply(0, decodeEntry(message));
  return state.snapshot(0);
}

async function changelogs() {
  const cluster = await stoppedCluster({ service: { maxCandidateLag: 4 } }, someRecords(100));
  const whole = await readTopic(cluster.log, 'app-changelog');
  cluster.broker.partition({ topic: 'app-changelog', partition: 0 }).compact();
  return { whole, compacted: await readTopic(cluster.log, 'app-changelog') };
}

describe('the changelog', () => {
  it('restores the same state before and after compaction, in any order', async () => {
    const { whole, compacted } = await changelogs();
    expect(whole.some(({ value }) => value === null)).toBe(true);
    const expected = restore(whole);
    expect(expected!.groups.get('default')!.answer).not.toEqual([]);
    for (const seed of [1, 2, 3]) expect(restore(shuffled(compacted, createRandom(seed)))).toEqual(expected);
  });

  it("holds each element's payload once", async () => {
    const { whole } = await changelogs();
    const keys = whole.filter(({ key, value }) => value && key!.includes('"element"')).map(({ key }) => String(key));
    expect(keys.length).toBeGreaterThan(10);
    expect(new Set(keys).size).toBe(keys.length);
  });

  it('does not add up without any one record of a group', async () => {
    const { compacted } = await changelogs();
    const ofGroup = compacted.filter(({ key }) => key!.includes('"default"'));
    expect(ofGroup.length).toBeGreaterThan(10);
    for (const lost of ofGroup) expect(restore(compacted.filter((record) => record !== lost))).toBeUndefined();
  });
});
