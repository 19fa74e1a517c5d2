import { describe, expect } from 'vitest';
import { readTopic } from '../../support/checker.js';
import { recompute, SITES_PROBLEM, siteStream, underLoad } from '../../support/service-input.js';
import { expireRecords } from '../../support/service-outsider.js';
import { it } from '../../support/service.js';

describe.concurrent('the service', () => {
  it('meets the target with two members, and restores from the changelog alone after kill -9 of both', async ({
    createApp,
  }) => {
    const app = await createApp({ problem: SITES_PROBLEM, kafka: { sessionTimeoutMs: 3000 } }, { partitions: 6 });
    const members = await Promise.all([app.start(), app.start()]);
    const held = () => Promise.all(members.map((member) => member.samples('streamcover_input_lag_records')));
    await app.until('each member holds three partitions', async () =>
      (await held()).every((lags) => lags.length === 3),
    );

    const next = siteStream({ halfLife: Infinity });
    const sites = next(4000);
    await app.send(sites);
    await app.drained();
    const later = next(4000);
    await app.send(later);
    await app.drained();
    const stable = await app.stable();
    const { value, weight } = recompute([...sites, ...later], stable.elements);
    expect(stable).toMatchObject({ status: 'met', value, weight });
    expect(value).toBeGreaterThanOrEqual(SITES_PROBLEM.target);
    for (const member of members) {
      expect(await member.metric('streamcover_input_records_total', { outcome: 'turned-down' })).toBeGreaterThan(1000);
    }

    await Promise.all(members.map((member) => member.kill()));
    const { states, solutions } = await app.check();
    const [saved, before] = [states.get('default')!, solutions.get('default')!];
    await expireRecords(app, app.topics.input);
    await expireRecords(app, app.topics.candidates);
    await app.log.deleteTopic(app.topics.solutions);

    const heir = await app.start();
    const after = await app.firstSolution();
    expect(after).toEqual({
      ...before,
      asOf: after.asOf,
      sequence: before.sequence + 1,
      added: [],
      removed: [],
      timestamp: after.timestamp,
    });
    await heir.until('it serves the answer', async () => (await heir.json('/solutions')).length > 0);
    expect(await heir.json('/solutions')).toMatchObject([{ elements: before.elements }]);
    expect(await heir.metric('streamcover_stored_weight')).toBe(saved.stats().storedWeight);
    expect(await heir.metric('streamcover_guesses')).toBe(saved.stats().guesses);

    // Only the same sets would turn all of these down again.
    await app.send(sites);
    await app.drained();
    expect(await heir.metric('streamcover_input_records_total', { outcome: 'forwarded' })).toBe(0);
  });

  it('solves each group apart, under mapped field names, and prints the solutions', async ({ createApp }) => {
    const fields = { id: 'zip', weight: 'cost.rent', items: 'serves' };
    const app = await createApp({ problem: SITES_PROBLEM, input: { fields, groupBy: 'region' } }, { partitions: 3 });
    // Every region uses the same ids.
    const regions = { north: siteStream({ seed: 1 })(600), 'süd <b>': siteStream({ seed: 2 })(600) };
    Object.assign(regions, { sparse: siteStream({ seed: 3 })(3) });
    for (const [region, sites] of Object.entries(regions)) {
      await app.send(
        sites.map(({ id, weight, items }) => ({ zip: id, cost: { rent: weight }, serves: items, region })),
      );
    }
    await app.start();
    const decode = ({ value }) => {
      const { zip, cost, serves, region } = JSON.parse(value);
      return { id: zip, weight: cost.rent, items: serves, region };
    };
    const { solutions } = await app.verify({ decode });

    const { code, stdout } = await app.run('solution', '--json');
    const printed = stdout.split('\n').flatMap((line) => (line ? JSON.parse(line) : []));
    expect(code).toBe(0);
    expect(printed.map(({ group, status }) => `${group} ${status}`)).toEqual([
      'north met',
      'sparse short',
      'süd <b> met',
    ]);
    for (const { group, elements, value, weight } of printed) {
      expect(elements).toEqual(solutions.get(group)!.elements);
      expect(recompute(regions[group], elements)).toEqual({ value, weight: expect.closeTo(weight, 6) });
    }
    const keys = (await readTopic(app.log, app.topics.solutions)).map(({ key }) => String(key));
    expect(new Set(keys)).toEqual(new Set(Object.keys(regions)));
  });

  it('commits, leaves the group and exits 0 on SIGTERM under load', async ({ createApp }) => {
    // With so long a session, only a member that has left can be gone from the group.
    const app = await createApp({ problem: SITES_PROBLEM, kafka: { sessionTimeoutMs: 120_000 } }, { partitions: 2 });
    const member = await app.start();
    expect(await member.status('/healthz')).toBe(200);
    const next = siteStream();
    const { code, stdout, stderr } = await underLoad(
      app,
      () => next(100),
      () => app.solution(({ sequence }) => sequence >= 3).then(() => member.stop()),
    );
    expect({ code, stdout }).toEqual({ code: 0, stdout: '' });
    expect(member.logs()).toHaveLength(stderr.trim().split('\n').length);
    expect(member.logs().filter(({ level }) => level === 'error')).toEqual([]);
    expect(await app.log.members(app.id)).toEqual([]);

    const committed = await app.log.committed(app.id, app.topics.input);
    expect((await app.check({ committed })).forwarded).toBeGreaterThan(0);
    await app.start();
    expect((await app.verify()).solutions.get('default')!.status).toBe('met');
  });
});
