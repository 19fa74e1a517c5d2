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
