import { describe, expect, it } from 'vitest';
import { Echoes } from '../../src/service/echoes.js';
import { spanOf } from '../records/support/messages.js';

const message = (key: string, value: string | null) => ({
  key: Buffer.from(key),
  value: value === null ? null : Buffer.from(value),
});

function expecting(...messages) {
  const echoes = new Echoes();
  echoes.listen(0);
  messages.forEach((one, meaning) => echoes.expect(0, one, meaning));
  return echoes;
}

describe('Echoes', () => {
  it("knows its records in their order, among repeats and others' records", () => {
    const [first, second, other] = [message('k', 'one'), message('k', null), message('k', 'two')];
    const echoes = expecting(first, second);
    const read = [other, second, first, first, other, second, second].map((one) => echoes.take(0, spanOf(one)));
    expect(read).toEqual([undefined, undefined, 0, undefined, undefined, 1, undefined]);
    echoes.expect(0, other, 'later');
    expect(echoes.take(0, spanOf(other))).toBe('later');
  });

  it('takes no record that differs in a byte, in being a tombstone, or in its partition', () => {
    const echoes = expecting(message('k', ''));
    for (const near of [message('j', ''), message('k', null), message('k', 'x'), message('', 'k')]) {
      expect(echoes.take(0, spanOf(near))).toBeUndefined();
    }
    expect(echoes.take(1, spanOf(message('k', '')))).toBeUndefined();
    expect(echoes.take(0, spanOf(message('k', '')))).toBe(0);
  });

  it('remembers nothing after a stop, until it listens again', () => {
    const [aborted, next] = [message('k', 'aborted'), message('k', 'next')];
    const echoes = expecting(aborted);
    echoes.stop();
    echoes.expect(0, aborted, 'unheard');
    echoes.listen(0);
    echoes.expect(0, next, 'next');
    expect(echoes.take(0, spanOf(next))).toBe('next');
  });

  it('holds a few megabytes at most, and has room again once they have come back', () => {
    const large = message('k', 'x'.repeat(3_000_000));
    const echoes = expecting(large, large, large, large);
    expect([0, 1, 2, 3].map(() => echoes.take(0, spanOf(large)))).toEqual([0, 1, 2, undefined]);
    echoes.expect(0, large, 'later');
    expect(echoes.take(0, spanOf(large))).toBe('later');
  });
});
