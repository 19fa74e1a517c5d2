// During a rolling upgrade, a release's members and subscribers read what today's members write.
import { beforeAll, describe, expect, it } from 'vitest';
import { entriesOf, recordsOf, RUNS } from './release/fixtures.js';
import { renamer } from './release/plant.js';
import { clusterFor, destinationOf, writtenTo } from './simulation.js';

describe.each(RUNS)("with the settings of $title, today's members write", ({ release, run }) => {
  let cluster;
  beforeAll(async () => {
    cluster = await clusterFor(run);
    cluster.produceMessages(recordsOf(run, 'input'));
    cluster.start();
    await cluster.settle();
    cluster.produce(run.laterInput);
    await cluster.settle();
  });

  /** The same traits must be found among today's records of a topic as among the release's. */
  async function expectSameTraits(role, traitOf) {
    const traitsOf = (records) => new Set(records.filter(({ value }) => value).map(traitOf));
    expect(traitsOf(await writtenTo(cluster, role))).toEqual(traitsOf(recordsOf(run, role)));
  }

  it('candidates that its schema reads, in its format version, by group', async () => {
    await expectSameTraits('candidates', ({ partition, key, value }) => {
      const { version, group } = release.types.candidate.fromBuffer(value);
      return `format ${version}: ${group} under key ${key} in partition ${partition}`;
    });
  });

  it('a changelog that its schema reads, in its format version, with the keys that it knows', async () => {
    await expectSameTraits('changelog', ({ key, value }) => {
      const { version, entry } = release.types.changelog.fromBuffer(value);
      const [kind, ...parts] = JSON.parse(key);
      return `format ${version}: ${Object.keys(entry)} under key ${kind}(${parts.map((part) => typeof part)})`;
    });
  });

  it('the same fingerprint, since the release refuses one with a setting more or less', async () => {
    const fingerprintIn = (changelog) => Object.values(entriesOf(release, changelog, 'manifest'))[0].fingerprint;
    const rename = renamer(run, destinationOf(cluster));
    const recorded = Object.entries(fingerprintIn(recordsOf(run, 'changelog')));
    const expected = Object.fromEntries(recorded.map(([key, value]) => [key, rename(value)]));
    expect(fingerprintIn(await writtenTo(cluster, 'changelog'))).toEqual(expected);
  });

  it('solutions with its keys, its headers and its fields', async () => {
    await expectSameTraits('solutions', ({ partition, key }) => `${key} in partition ${partition}`);
    for (const { value, headers } of await writtenTo(cluster, 'solutions')) {
      expect(headers).toEqual(expect.arrayContaining(recordsOf(run, 'solutions')[0].headers));
      expect(release.types.solution.isValid(JSON.parse(value))).toBe(true);
    }
  });

  it('dead letters with its headers and its codes', async () => {
    const headersOf = ([{ headers }]) =>
      headers.map(({ key, value }) => (key.endsWith('.code') ? `${key}=${value}` : key));
    expect(headersOf(await writtenTo(cluster, 'dlq'))).toEqual(
      expect.arrayContaining(headersOf(recordsOf(run, 'dlq'))),
    );
  });
});
