import { describe, expect } from 'vitest';
import { createRandom, randomBelow } from '../../src/core/search/random.js';
import { SITES_PROBLEM, siteStream, underLoad } from '../support/service-input.js';
import { it, type Member } from '../support/service.js';

const SETTINGS = {
  problem: SITES_PROBLEM,
  input: { groupBy: 'region' },
  topics: { partitions: 2 },
  kafka: { sessionTimeoutMs: 1500, heartbeatIntervalMs: 100 },
  // With no pause between transactions, most kills land inside one.
  service: { commitIntervalMs: 0 },
};

/** They hash to both solver partitions, so each member has work. */
const REGIONS = ['north', 'south', 'east'];

/** Each chunk has sites of every region, and a bad record. */
function regionStream() {
  const next = siteStream({ halfLife: 3000 });
  return () => [...next(30).map((site, index) => ({ ...site, region: REGIONS[index % 3] })), 'not JSON'];
}

/** Waits until the member has committed this many more transactions. */
async function commitsMore(member: Member, count: number) {
  const commits = () => member.metric('streamcover_commit_duration_seconds_count');
  const before = await commits();
  await member.until('it commits', async () => (await commits()) >= before + count);
}

async function expectAllMet(app) {
  const { solutions, forwarded, turnedDown, deadLettered } = await app.verify();
  expect([...solutions.values()].map(({ status }) => status)).toEqual(['met', 'met', 'met']);
  expect(Math.min(forwarded, turnedDown, deadLettered)).toBeGreaterThan(0);
}

describe('under load, the invariants hold through', () => {
  it('kill -9, 20 times over', async ({ createApp }) => {
    const app = await createApp(SETTINGS, { partitions: 4 });
    const random = createRandom(1);
    const members = [await app.spawn(), await app.spawn()];
    await underLoad(app, regionStream(), async () => {
      for (let kill = 0; kill < 20; kill++) {
        const turn = kill % 2;
        await commitsMore(await members[turn].ready(), 1 + randomBelow(random, 3));
        await members[turn].kill();
        members[turn] = await app.spawn();
      }
    });
    await Promise.all(members.map((member) => member.ready()));
    await expectAllMet(app);
  });

  it('members joining and leaving', async ({ createApp }) => {
    const app = await createApp({ ...SETTINGS, kafka: {} }, { partitions: 4 });
    await underLoad(app, regionStream(), async () => {
      let elder = await app.start();
      for (let round = 0; round < 3; round++) {
        const newcomer = await app.start();
        await Promise.all([commitsMore(elder, 2), commitsMore(newcomer, 2)]);
        expect((await elder.stop()).code).toBe(0);
        await commitsMore(newcomer, 2);
        elder = newcomer;
      }
    });
    await expectAllMet(app);
  });

  it('an owner frozen past its session and then woken', async ({ createApp }) => {
    const app = await createApp(SETTINGS, { partitions: 4 });
    const members = await Promise.all([app.start(), app.start()]);
    const holds = async (member) => (await member.samples('streamcover_candidates_lag_records')).length;
    await underLoad(app, regionStream(), async () => {
      for (let round = 0; round < 3; round++) {
        const [sleeper, other] = round % 2 ? members : members.toReversed();
        await app.until('each solves a partition', async () => (await holds(sleeper)) * (await holds(other)) === 1);
        await commitsMore(sleeper, 2);
        sleeper.freeze();
        await other.until('it solves both partitions', async () => (await holds(other)) === 2);
        await commitsMore(other, 4);
        sleeper.thaw();
        await other.until('it gives a partition back', async () => (await holds(other)) === 1);
      }
      await Promise.all(members.map((member) => commitsMore(member, 2)));
    });
    await expectAllMet(app);
  });
});
