import { describe } from 'vitest';
import { frame } from '../../src/records/messages/registry/framing.js';
import { DESCRIPTORS, sample } from '../records/messages/support/protobuf-records.js';
import { readDeadLetters } from '../support/checker-topics.js';
import { RegistryImitation } from '../support/registry-imitation.js';
import { type Application, it, type Member } from '../support/service.js';

const row = (name: string) => ({ ...sample(name), headers: [] });
const plainRow = (id: string, weight: number) => ({
  key: Buffer.from(id),
  value: Buffer.from(JSON.stringify({ weight: { amount: weight }, items: ['x'] })),
});
const TABLE = {
  input: { mode: 'table', fields: { weight: 'weight.amount' } },
  problem: { objective: 'coverage', target: 1 },
};
const FIRST_ROW = '{"region":"east","site":0}';

const answer = (app: Application, id: string) =>
  app.solution(({ elements, settled }) => elements.join() === id && settled === true);

const says = (member: Member, line: RegExp) => member.until(`it logs ${line}`, () => line.test(member.stderr));

describe.concurrent('one schema id', () => {
  it('that the registry fails on is named, and can be passed', async ({ createApp, expect, onTestFinished }) => {
    const registry = await RegistryImitation.start('redpanda', []);
    onTestFinished(registry.close);
    registry.failing.set('/ids/41', 500);
    const problem = { objective: 'coverage', target: 2 };
    const app = await createApp({ schemaRegistry: { url: registry.origin }, problem }, { partitions: 2 });
    // Out of reach of a sample of both ends.
    const filler = Array.from({ length: 700 }, (_, index) => ({ id: `e${index}`, items: ['x'] }));
    const [unknown, failing] = [99, 41].map((id) => frame(id, Buffer.from('bad')));
    await app.send([unknown, ...filler, failing, ...filler, { id: 'last', items: ['y'] }], 1);

    const waiting = await app.start();
    await says(waiting, /offset 701 of partition 1 of .*only for schema 41.*add 41 to schemaRegistry.deadLetterIds/);
    await app.until('all before it is committed', async () =>
      (await app.log.committed(app.id, app.topics.input)).some(({ offset }) => offset === 701),
    );
    const { code, stdout } = await app.run('doctor');
    expect(code).toBe(1);
    expect(stdout).toMatch(/^fault +input +1 of .* hold the input up: at offset 701 of partition 1, .*deadLetterIds$/m);
    expect(stdout).toMatch(/^warning +input +1 of .*\(unknown-schema\): at offset 0 of partition 1/m);
    expect((await waiting.stop()).code).toBe(0);

    await app.configure({ schemaRegistry: { deadLetterIds: [41] } });
    await app.start();
    await app.solution(({ elements }) => elements.includes('last'));
    await app.drained();
    expect(await readDeadLetters(app.log, app.topics.dlq)).toMatchObject([
      { code: 'unknown-schema', source: { partition: 1, offset: 0 }, value: unknown },
      { reason: expect.stringContaining('deadLetterIds'), source: { partition: 1, offset: 701 }, value: failing },
    ]);
  });

  it('with no ACL holds up the screen, or a review, until there is one', async ({
    createApp,
    expect,
    onTestFinished,
  }) => {
    const registry = await RegistryImitation.start('karapace', DESCRIPTORS);
    onTestFinished(registry.close);
    const app = await createApp({ ...TABLE, schemaRegistry: { url: registry.origin } });
    const subject = `${app.topics.input}-value`;
    const hide = () => registry.hidden.add(subject).add('sites-value');
    const waitsAt = (offset: number) => new RegExp(`offset ${offset} of partition 0 .*an ACL to read ${subject}`);
    hide();
    await app.sendMessages([
      plainRow('cheap', 1),
      row('insert'),
      row('insert another'),
      row('delete'),
      row('tombstone'),
    ]);

    const first = await app.start();
    await says(first, waitsAt(1));
    registry.hidden.clear();
    await answer(app, 'cheap');
    await app.until(
      'the input is screened',
      async () => (await app.log.committed(app.id, app.topics.input))[0]?.offset === 5,
    );
    await first.stop();

    hide();
    await app.sendMessages([{ key: Buffer.from('cheap'), value: null }]);
    await says(await app.start(), waitsAt(1));
    registry.hidden.clear();
    expect(await answer(app, FIRST_ROW)).toMatchObject({ status: 'met', weight: 1250.5 });
    expect(await readDeadLetters(app.log, app.topics.dlq)).toEqual([]);
  });
});
