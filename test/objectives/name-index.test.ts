import { expect, test } from 'vitest';
import { NameIndex } from '../../src/objectives/coverage/name-index.js';

test('names of every length round the inline limit are told apart, as text and as bytes', () => {
  const variants = (length) =>
    ['b', '\0', 'é', '\uffff'].flatMap((odd) =>
      Array.from({ length }, (_, at) => `${'a'.repeat(at)}${odd}`.padEnd(length, 'a')),
    );
  const names = Array.from({ length: 18 }, (_, length) => ['a'.repeat(length), ...variants(length)]).flat();
  const index = new NameIndex();
  const expected = names.map((_, at) => (at % 2 === 0 ? at + 1 : 0));
  for (const [at, item] of expected.entries()) if (item > 0) index.add(names[at], item);

  expect(names.map((name) => index.find(name))).toEqual(expected);
  // With no bytes to spare after it, a name is read one byte at a time.
  for (const after of ['', 'a'.repeat(20)]) {
    const found = new Int32Array(1);
    const findBytes = (name) => {
      index.findAll({ bytes: Buffer.from(name + after), spans: [0, Buffer.byteLength(name)], count: 1 }, found);
      return found[0];
    };
    expect(names.map(findBytes)).toEqual(expected);
  }
});
