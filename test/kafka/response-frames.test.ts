import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ResponseFrames } from '../../src/kafka/response-frames.js';

const framed = (body: Uint8Array) => Buffer.concat([Buffer.from(Int32Array.of(body.length).buffer).reverse(), body]);

/** Fills the buffers that it is given, as a socket does, with at most the next of `sizes` at a time. */
function feed(frames: ResponseFrames, bytes: Buffer, sizes: number[]): void {
  for (let at = 0, turn = 0; at < bytes.length; turn++) {
    const count = bytes.copy(frames.buffer(), 0, at, at + sizes[turn % sizes.length]);
    expect(count).toBeGreaterThan(0);
    at += count;
    if (!frames.callback(count)) return;
  }
}

test('responses come out whole, however the bytes arrive', () => {
  const bodies = fc.array(fc.uint8Array({ maxLength: 40 }));
  const sizes = fc.array(fc.integer({ min: 1, max: 60 }), { minLength: 1 });
  fc.assert(
    fc.property(bodies, sizes, (sent, pieces) => {
      const received = [];
      const frames = new ResponseFrames(
        () => true,
        (frame) => received.push(frame),
      );
      feed(frames, Buffer.concat(sent.map(framed)), pieces);
      expect(received).toEqual(sent.map(framed));
    }),
    { seed: 1 },
  );
});

test('a size that is refused stops the reading, and gets no room', () => {
  const seen = [];
  const frames = new ResponseFrames(
    (size) => seen.push(size.toString()) === 0,
    (frame) => seen.push(frame),
  );
  feed(frames, Buffer.from('HTTP/1.1 400 Bad Request'), [3]);
  expect(seen).toEqual(['HTTP']);
  expect(frames.buffer()).toHaveLength(4);
});
