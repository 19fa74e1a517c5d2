import { SchemaRegistry } from '@kafkajs/confluent-schema-registry';
import { beforeAll, describe, expect, inject } from 'vitest';
import { buildCommit, commandOf } from '../compatibility/release/build.js';
import { RELEASES } from '../compatibility/release/fixtures.js';
import { checkTables } from '../support/checker-tables.js';
import { readTopic } from '../support/checker.js';
import { SITES_PROBLEM, siteStream, underLoad } from '../support/service-input.js';
import { it, type Application, type Member } from '../support/service.js';

const SETTINGS = { problem: SITES_PROBLEM, input: { groupBy: 'region' }, topics: { partitions: 2 } };

/** They hash to both solver partitions, so each member has work. */
const REGIONS = ['north', 'south', 'east'];

function sitesAndBadRecords() {
  const next = siteStream({ halfLife: 1000 });
  return () => ['not JSON', ...next(15).map((site, index) => ({ ...site, region: REGIONS[index % 3] }))];
}

/** Waits until each solves one partition, and has stored more. Each then screens for the other, and follows it. */
async function workTogether(app: Application, members: Member[]) {
  const ofEach = (read) => Promise.all(members.map(read));
  const partitionsHeld = async (member) => (await member.samples('streamcover_candidates_lag_records')).length;
  const stored = (member) => member.metric('streamcover_candidates_total', { outcome: 'stored' });
  await app.until('each solves a partition', async () => (await ofEach(partitionsHeld)).every((held) => held === 1));
  const before = await ofEach(stored);
  await app.until('each stores more', async () => (await ofEach(stored)).every((count, at) => count > before[at] + 10));
}

/** Waits until `reader` serves the solutions that `writer` does now, or later ones. */
async function servesAsMuch(reader: Member, writer: Member) {
  const due = await writer.json('/solutions');
  await reader.until("it serves the other member's solutions", async () => {
    const served = new Map((await reader.json('/solutions')).map(({ group, sequence }) => [group, sequence]));
    return due.every(({ group, sequence }) => served.get(group) >= sequence);
  });
}

describe.each(RELEASES)('members of $version', ({ commit }) => {
  let released: { main: string };
  beforeAll(async () => void (released = { main: commandOf(await buildCommit(commit)) }));

  it.concurrent.for(['JSON', 'Avro'])(
    "are replaced by today's one at a time under load, with solutions in %s",
    async (format, { createApp }) => {
      const schemaRegistry = format === 'Avro' ? { url: inject('registryUrl') } : undefined;
      const app = await createApp({ ...SETTINGS, schemaRegistry }, { partitions: 4 });
      const members = await Promise.all([app.start(released), app.start(released)]);

      /** As Kubernetes does it: the new one is ready before the old one stops. */
      async function replace(index: number, build?: typeof released) {
        const successor = await app.start(build);
        expect((await members[index].stop()).code).toBe(0);
        members[index] = successor;
        await workTogether(app, members);
      }

      await underLoad(app, sitesAndBadRecords(), async () => {
        await workTogether(app, members);
        await replace(0);
        // An old pod that restarts half way through restores from what today's member has written.
        await replace(1, released);
        await servesAsMuch(members[0], members[1]);
        await servesAsMuch(members[1], members[0]);
        await replace(1);
      });

      if (format === 'JSON') for (const region of REGIONS) await app.stable(region);
      const { solutions, forwarded, turnedDown, deadLettered } = await app.verify();
      expect([...solutions.values()].map(({ status }) => status)).toEqual(['met', 'met', 'met']);
      expect(Math.min(forwarded, turnedDown, deadLettered)).toBeGreaterThan(0);
    },
  );

  it.concurrent("go on where today's have deleted the solved candidates", async ({ createApp }) => {
    const app = await createApp({ problem: { objective: 'coverage', target: 2 } });
    await app.send([{ id: 'dear', weight: 9, items: ['x'] }]);
    const member = await app.start({ env: { STREAMCOVER_SERVICE_KEEP_SOLVED_MS: '0' } });
    await app.until('a candidate is deleted', async () => (await app.log.offsets(app.topics.candidates))[0].start > 0);
    await member.stop();

    await app.send([{ id: 'late', weight: 1, items: ['y'] }]);
    await app.start(released);
    const { elements } = await app.solution(({ status }) => status === 'met');
    expect(elements.toSorted()).toEqual(['dear', 'late']);
  });

  it("stop once topics.chosen is named, and today's fetch the rows that they stored", async ({ createApp }) => {
    const app = await createApp({ problem: SITES_PROBLEM }, { partitions: 2 });
    await app.send(siteStream()(300));
    const old = await app.start(released);
    await app.drained();
    await old.stop();
    await app.configure({ topics: { chosen: `${app.id}-chosen` } });
    await app.start();
    await app.stable();
    await checkTables(app.log, app.topics, {});

    await app.configure({ topics: { chosen: undefined } });
    const { code, stderr } = await (await app.spawn(released)).exited;
    expect({ code, stderr }).toEqual({ code: 1, stderr: expect.stringContaining('Upgrade this member') });
  });

  it("leave a state that takes a revision as today's members roll, and Avro solutions move on", async ({
    createApp,
  }) => {
    const host = inject('registryUrl');
    const app = await createApp({ ...SETTINGS, schemaRegistry: { url: host } }, { partitions: 4 });
    const next = sitesAndBadRecords();
    await app.send(Array.from({ length: 60 }, next).flat());
    const old = await app.start(released);
    await app.drained();
    await old.stop();

    const problems = [await app.problem()];
    const elder = await app.start();
    await underLoad(app, next, async () => {
      await app.configure({ problem: { ...SITES_PROBLEM, target: 290, revision: 1 } });
      const successor = await app.start();
      await workTogether(app, [elder, successor]);
      await elder.until('it warns', () => elder.stderr.includes('the state is at revision 1'));
      expect((await elder.stop()).code).toBe(0);
    });

    const { solutions, reviewed } = await app.verifyChanges({ problems: [...problems, await app.problem()] });
    for (const solution of solutions.values()) expect(solution).toMatchObject({ target: 290, status: 'met' });
    expect(reviewed).toBeGreaterThan(0);
    const records = await readTopic(app.log, app.topics.solutions);
    const subscriber = new SchemaRegistry({ host });
    expect({ ...(await subscriber.decode(records[0].value!)) }).not.toHaveProperty('added');
    expect({ ...(await subscriber.decode(records.at(-1)!.value!)) }).toHaveProperty('added');
  });
});
