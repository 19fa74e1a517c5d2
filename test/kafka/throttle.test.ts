import { expect, test } from 'vitest';
import { Throttle } from '../../src/kafka/throttle.js';

test('throttles that overlap count once, and only as they pass', () => {
  let now = 0;
  const throttle = new Throttle(
    60_000,
    () => {},
    () => now,
  );
  throttle.held(2000);
  now = 1000;
  throttle.held(500);
  throttle.held(3000);
  expect(throttle.throttledSeconds).toBe(1);
  now = 9000;
  expect(throttle.throttledSeconds).toBe(4);
});

test('the rate follows what gets through, is announced once, and lapses', () => {
  let [now, announced] = [0, 0];
  const throttle = new Throttle(
    60_000,
    () => announced++,
    () => now,
  );
  throttle.wrote(1_000_000, 10, 0);
  expect(throttle.bytesPerSecond).toBe(Infinity);
  for (; now < 300_000; now += 1000) throttle.wrote(50_000, 100, 900);
  expect(throttle.bytesPerSecond).toBeCloseTo(50_000, -2);
  expect(announced).toBe(1);
  now += 60_000;
  expect(throttle.bytesPerSecond).toBe(Infinity);
});

test('a first burst does not pass for the rate', () => {
  const throttle = new Throttle(60_000, () => {});
  // A broker with this quota lets ten seconds' worth through, and holds the client for the rest.
  const quota = 100_000;
  throttle.wrote(15 * quota, 0, 5000);
  expect(throttle.bytesPerSecond).toBe(quota);
});
