// Each accident ends in a safe recovery, or in a refusal that names the cause and the way out.
import { describe, expect } from 'vitest';
import { SITES_PROBLEM, siteStream } from '../support/service-input.js';
import { addPartitions, expireRecords, recreateTopic } from '../support/service-outsider.js';
import { it } from '../support/service.js';

/** An application that has run, and whose member still runs. */
async function afterFirstRun(createApp) {
  const app = await createApp({ problem: SITES_PROBLEM }, { partitions: 2 });
  const next = siteStream({ halfLife: 500 });
  await app.send(next(500));
  const member = await app.start();
  await app.drained();
  return { app, next, member };
}

/** `run` refuses with these words, and `doctor` finds a fault that says the same. */
async function expectRefusal(app, code, ...phrases) {
  const doctor = await app.run('doctor');
  const run = await (await app.spawn()).exited;
  expect({ run: run.code, doctor: doctor.code }).toEqual({ run: code, doctor: 1 });
  expect(run.stderr).not.toMatch(/\bat .*\.js:\d+/);
  for (const phrase of [...phrases, 'streamcover reset']) {
    expect(run.stderr).toContain(phrase);
    expect(doctor.stdout).toContain(phrase);
  }
}

describe.concurrent('input lost to retention', () => {
  it('stops the service, which can be told to go on and say so', async ({ createApp }) => {
    const { app, next, member } = await afterFirstRun(createApp);
    await member.stop();
    await app.send(next(100), 1);
    await expireRecords(app, app.topics.input);
    await expectRefusal(app, 1, 'offsets 250 to 349 in partition 1', 'service.onLostInput');

    await app.configure({ service: { onLostInput: 'continue' } });
    await app.send(next(200));
    const heir = await app.start();
    await app.solution(({ notes }) => /input was deleted/.test(notes.join()));
    expect(await heir.metric('streamcover_lost_records_total')).toBe(100);
    await app.verify();
  });

  it('is noticed when the group offsets have expired too', async ({ createApp }) => {
    const { app, next, member } = await afterFirstRun(createApp);
    await member.stop();
    await app.send(next(100), 0);
    await expireRecords(app, app.topics.input);
    await app.log.deleteGroup(app.id);
    await expectRefusal(app, 1, 'offsets 250 to 349 in partition 0');
  });
});

describe.concurrent('the service recovers from', () => {
  it('expired group offsets, and reads nothing twice', async ({ createApp }) => {
    const { app, next, member } = await afterFirstRun(createApp);
    await member.stop();
    await app.log.deleteGroup(app.id);
    await app.send(next(300));
    const heir = await app.start();
    await app.drained();
    expect(await heir.metric('streamcover_input_records_total')).toBe(300);
    await app.verify();
  });

  it('partitions added to the input while it runs', async ({ createApp }) => {
    const { app, next } = await afterFirstRun(createApp);
    await addPartitions(app, app.topics.input, 3);
    await app.send(next(300), 2);
    const { forwarded, turnedDown } = await app.verify();
    expect(forwarded + turnedDown).toBe(800);
  });
});

describe.concurrent('the service refuses', () => {
  it('a changed problem, naming each difference', async ({ createApp }) => {
    const { app, member } = await afterFirstRun(createApp);
    await member.stop();
    await app.configure({ problem: { ...SITES_PROBLEM, target: 250, epsilon: 0.5 } });
    await expectRefusal(app, 2, 'target was 240 and is now 250', 'epsilon was 0.3 and is now 0.5', 'applicationId');

    await app.configure({ problem: SITES_PROBLEM });
    await app.start();
    await app.verify();
  });

  it('a changelog that was deleted while it ran, until it is reset', async ({ createApp }) => {
    const { app, member } = await afterFirstRun(createApp);
    await app.log.deleteTopic(app.topics.changelog);
    expect(await member.exited).toMatchObject({ code: 1, stderr: expect.stringContaining(app.topics.changelog) });
    await expectRefusal(app, 1, `${app.topics.changelog} is empty`);

    expect((await app.run('reset', '--yes')).code).toBe(0);
    await app.start();
    expect((await app.verify()).solutions.get('default')!.status).toBe('met');
  });

  it('a candidates topic that was deleted under its members, and does not create it again', async ({ createApp }) => {
    const { app, next, member } = await afterFirstRun(createApp);
    const other = await app.start();
    const { candidates } = app.topics;
    const cause = `the candidates topic ${candidates} was deleted and the saved state`;
    await app.log.deleteTopic(candidates);
    await app.send(next(300));
    for (const { code, stderr } of await Promise.all([member.exited, other.exited])) {
      expect(code).toBe(1);
      expect(stderr).toMatch(new RegExp(`${cause}.*streamcover reset`));
    }
    await expectRefusal(app, 1, cause);
    expect(await app.log.describeTopic(candidates)).toBeUndefined();
  });

  it('a changelog that was created again behind its back', async ({ createApp }) => {
    const { app, next, member } = await afterFirstRun(createApp);
    member.freeze();
    await recreateTopic(app, app.topics.changelog, { 'cleanup.policy': 'compact' });
    await app.send(next(300));
    member.thaw();
    expect(await member.exited).toMatchObject({ code: 1, stderr: expect.stringContaining('created again') });
    await expectRefusal(app, 1, app.topics.changelog, 'created again');
  });

  it('an input topic that was created again', async ({ createApp }) => {
    const { app, next, member } = await afterFirstRun(createApp);
    await member.stop();
    await recreateTopic(app, app.topics.input);
    await app.send(next(1000));
    await expectRefusal(app, 1, `${app.topics.input} was deleted and created again`);
  });

  it('candidates that were deleted before they were solved', async ({ createApp }) => {
    const { app, member } = await afterFirstRun(createApp);
    await member.stop();
    await app.log.append([{ topic: app.topics.candidates, partition: 0, key: null, value: Buffer.from('unread') }]);
    await expireRecords(app, app.topics.candidates);
    await expectRefusal(app, 1, 'candidates', 'before they were solved');
  });

  it('partitions added to its own topics', async ({ createApp }) => {
    const { app, member } = await afterFirstRun(createApp);
    await member.stop();
    await addPartitions(app, app.topics.candidates, 2);
    await addPartitions(app, app.topics.changelog, 2);
    await expectRefusal(app, 2, 'have 2 partitions, but the state was saved with 1');
  });
});
