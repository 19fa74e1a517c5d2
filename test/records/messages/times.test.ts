import { expect, it } from 'vitest';
import { inputOptionsSchema } from '../../../src/records/messages/options.js';
import { durationMs, startTime } from '../../../src/records/messages/times.js';

it('reads a duration in each unit', () => {
  const texts = ['250ms', '90s', '5m', '1.5h', '24 H', '7d'];
  expect(texts.map((text) => durationMs(text))).toEqual([250, 90_000, 300_000, 5_400_000, 86_400_000, 604_800_000]);
});

it('reads where to start', () => {
  expect(['earliest', 'Latest'].map(startTime)).toEqual(['earliest', 'latest']);
  const times = ['2026-01-31T08:00:00Z', '2026-01-31 08:00z', '2026-01-31T09:30:00.000+01:30', '2026-01-31T03:00-05'];
  for (const text of times) expect(startTime(text)).toBe(Date.UTC(2026, 0, 31, 8));
});

it.each([
  ['window', '24', 'a number with ms, s, m, h or d'],
  ['window', '1M', 'not "1M"'],
  ['window', '-1h', 'not "-1h"'],
  ['window', '0s', 'at least 1ms'],
  ['window', `${'9'.repeat(20)}d`, 'too long'],
  ['startFrom', 'yesterday', 'must be earliest, latest or a time'],
  ['startFrom', '2026-01-31', 'needs a time zone: write 2026-01-31T00:00:00Z'],
  ['startFrom', '2026-01-31T08:00', 'needs a time zone: write 2026-01-31T08:00:00Z'],
  ['startFrom', '2026-02-30T08:00Z', 'a time that exists'],
  ['startFrom', '2026-13-01T08:00Z', 'a time that exists'],
  ['startFrom', '1969-12-31T08:00Z', 'before 1970'],
])('refuses %s: %s', (key, text, reason) => {
  expect(inputOptionsSchema.safeParse({ topic: 't', [key]: text }).error?.issues).toMatchObject([
    { path: [key], message: expect.stringContaining(reason) },
  ]);
});
