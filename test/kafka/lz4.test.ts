import { compressFrameSync } from 'lz4-napi';
import { expect, test } from 'vitest';
import { unpackLz4 } from '../../src/kafka/batches/lz4.js';
import { Dice } from '../records/messages/support/fuzz.js';

test('unpacks what the reference library packs, with runs and matches of each short length and distance', () => {
  const dice = new Dice(1);
  for (let round = 0; round < 300; round++) {
    const bytes = [dice.below(256)];
    for (let runs = dice.below(200); runs > 0; runs--) {
      bytes.push(...dice.bytes(dice.below(20)));
      const distance = 1 + dice.below(Math.min(bytes.length, 40));
      for (let left = dice.below(40); left > 0; left--) bytes.push(bytes.at(-distance));
    }
    const plain = Buffer.from(bytes);
    expect(unpackLz4(compressFrameSync(plain), dice.pick([plain.length, Infinity])).equals(plain)).toBe(true);
  }
});

test('joins blocks and frames, with or without checksums', () => {
  const plain = Buffer.from(Array.from({ length: 40_000 }, (_, at) => `item${at % 977}`).join());
  const frames = [{}, { blockChecksums: true, contentChecksum: true }].map((flags) => compressFrameSync(plain, flags));
  expect(unpackLz4(Buffer.concat(frames), Infinity).equals(Buffer.concat([plain, plain]))).toBe(true);
});

test('lets a linked block repeat what several earlier ones hold', () => {
  const stored = (text) => `04000080${Buffer.from(text).toString('hex')}`;
  // Eight bytes from eight back, and then "vwxyz".
  const repeating = '09000000' + '040800' + '50767778797a';
  const frame = Buffer.from(`04224d184040c0${stored('abcd')}${stored('efgh')}${repeating}00000000`, 'hex');
  expect(unpackLz4(frame, Infinity).toString()).toBe('abcdefghabcdefghvwxyz');
});
