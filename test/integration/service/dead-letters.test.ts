import { describe, expect, inject } from 'vitest';
import { SITES_PROBLEM, siteStream } from '../../support/service-input.js';
import { transactionalProducer } from '../../support/service-outsider.js';
import { it, messageOf } from '../../support/service.js';

describe.concurrent('input that cannot be used', () => {
  it('becomes a dead letter with its bytes, headers and reason, and the stream goes on', async ({ createApp }) => {
    const app = await createApp({ problem: SITES_PROBLEM, schemaRegistry: { url: inject('registryUrl') } });
    const bad = [
      ['invalid-json', '{"id": "cut short", "items": [', /JSON/],
      ['invalid-weight', { id: 'negative', weight: -1, items: ['i1'] }, /weight.*-1/],
      ['missing-field', { id: 'bare', weight: 1 }, /"items"/],
      ['null-value', null, /value/],
      ['unknown-schema', Buffer.from([0, 0x7f, 0, 0, 1, 2, 0x61]), /2130706433/],
    ] as const;
    const trace = { key: 'trace', value: Buffer.from('abc') };
    const messages = bad.map(([code, value]) => ({ ...messageOf(value), key: Buffer.from(code), headers: [trace] }));

    // Once with no state, and once with a state that turns most records down unread.
    const next = siteStream();
    const member = await app.start();
    for (const before of [0, 1000]) {
      await app.send(next(before));
      await app.drained();
      await app.sendMessages(messages);
    }
    await app.send([{ id: 'last', weight: 0, items: Array.from({ length: 300 }, (_, item) => `i${item}`) }]);
    await app.drained();
    expect(await member.metric('streamcover_dead_letters_total', { reason: 'invalid-json' })).toBe(2);

    const { deadLetters, solutions } = await app.verify();
    expect(solutions.get('default')).toMatchObject({ status: 'met', elements: ['last'] });
    expect(deadLetters.map(({ source }) => source.offset)).toEqual([0, 1, 2, 3, 4, 1005, 1006, 1007, 1008, 1009]);
    for (const [index, letter] of deadLetters.entries()) {
      const [code, , reason] = bad[index % bad.length];
      const { key, value } = messages[index % bad.length];
      expect(letter).toMatchObject({ code, key, value, reason: expect.stringMatching(reason) });
      expect(letter.source).toMatchObject({ topic: app.topics.input, partition: 0 });
      expect(letter.headers).toContainEqual(trace);
    }
  });

  it('is never stored when its transaction was aborted, with two producers on a partition', async ({ createApp }) => {
    const app = await createApp({ problem: SITES_PROBLEM });
    const [a, b] = await Promise.all(['a', 'b'].map((name) => transactionalProducer(app, `${app.id}-${name}`)));
    const send = (transaction, values) =>
      transaction.send({
        topic: app.topics.input,
        messages: values.map((value) => ({ value: JSON.stringify(value) })),
      });
    // Any state would take these: they are free, and their items are new.
    let count = 0;
    const tempting = () => [1, 2].map(() => ({ id: `aborted${++count}`, weight: 0, items: [`new${count}`] }));
    const next = siteStream();
    async function interleave() {
      for (const [aCommits, bCommits] of [
        [false, false],
        [true, false],
        [false, true],
      ]) {
        const [first, second] = [await a.transaction(), await b.transaction()];
        await send(first, aCommits ? next(100) : tempting());
        await send(second, bCommits ? next(100) : tempting());
        await (bCommits ? second.commit() : second.abort());
        await send(first, aCommits ? next(100) : tempting());
        await (aCommits ? first.commit() : first.abort());
      }
    }

    // Read once as a backlog, and once as it is written.
    await interleave();
    await app.start();
    await interleave();
    await Promise.all([a.disconnect(), b.disconnect()]);
    const { states, forwarded, turnedDown, deadLettered } = await app.verify();
    expect({ read: forwarded + turnedDown, deadLettered }).toEqual({ read: 600, deadLettered: 0 });
    const stored = states.get('default')!.save().elements;
    expect(stored.length).toBeGreaterThan(50);
    expect(stored.filter(({ id }) => id.startsWith('aborted'))).toEqual([]);
  });
});
