import { describe, expect, it } from 'vitest';
import { OwnWrites } from '../../../src/service/topics/own-writes.js';
import { spanOf } from '../../records/messages/support/messages.js';

const message = (key: string, value: string | null) => ({
  key: Buffer.from(key),
  value: value === null ? null : Buffer.from(value),
});

function expecting(...messages) {
  const ownWrites = new OwnWrites();
  ownWrites.listen(0);
  messages.forEach((one, meaning) => ownWrites.expect(0, one, meaning));
  return ownWrites;
}

describe('OwnWrites', () => {
  it("knows its records in their order, among repeats and others' records", () => {
    const [first, second, other] = [message('k', 'one'), message('k', null), message('k', 'two')];
    const ownWrites = expecting(first, second);
    const read = [other, second, first, first, other, second, second].map((one) => ownWrites.take(0, spanOf(one)));
    expect(read).toEqual([undefined, undefined, 0, undefined, undefined, 1, undefined]);
    ownWrites.expect(0, other, 'later');
    expect(ownWrites.take(0, spanOf(other))).toBe('later');
  });

  it('takes no record that differs in a byte, in being a tombstone, or in its partition', () => {
    const ownWrites = expecting(message('k', ''));
    for (const near of [message('j', ''), message('k', null), message('k', 'x'), message('', 'k')]) {
      expect(ownWrites.take(0, spanOf(near))).toBeUndefined();
    }
    expect(ownWrites.take(1, spanOf(message('k', '')))).toBeUndefined();
    expect(ownWrites.take(0, spanOf(message('k', '')))).toBe(0);
  });

  it('remembers nothing after a stop, until it listens again', () => {
    const [aborted, next] = [message('k', 'aborted'), message('k', 'next')];
    const ownWrites = expecting(aborted);
    ownWrites.stop();
    ownWrites.expect(0, aborted, 'unheard');
    ownWrites.listen(0);
    ownWrites.expect(0, next, 'next');
    expect(ownWrites.take(0, spanOf(next))).toBe('next');
  });

  it('holds a few megabytes at most, and has room again once they have come back', () => {
    const large = message('k', 'x'.repeat(3_000_000));
    const ownWrites = expecting(large, large, large, large);
    expect([0, 1, 2, 3].map(() => ownWrites.take(0, spanOf(large)))).toEqual([0, 1, 2, undefined]);
    ownWrites.expect(0, large, 'later');
    expect(ownWrites.take(0, spanOf(large))).toBe('later');
  });
});
