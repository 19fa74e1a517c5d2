// An objective of your own. Each sensor has some chance of noticing a leak in each nearby pipe, and f(S) is the
// expected number of pipes whose leak some sensor in S would notice.
//
//   streamcover solve sensors.jsonl --objective ./examples/leak-detection.mjs --target 3

/** @type {import('streamcover').ObjectiveDescription<Record<string, number>>} */
export default {
  name: 'leak-detection',
  field: 'chances',
  monotone: true,

  parse(raw) {
    const isChance = (chance) => typeof chance === 'number' && chance >= 0 && chance <= 1;
    if (typeof raw === 'object' && Object.values(raw).every(isChance)) return raw;
    throw new Error('expected a chance from 0 to 1 for each pipe');
  },

  value(sensors) {
    const missed = new Map();
    for (const { payload } of sensors) {
      for (const [pipe, chance] of Object.entries(payload)) missed.set(pipe, (missed.get(pipe) ?? 1) * (1 - chance));
    }
    return [...missed.values()].reduce((sum, chance) => sum + 1 - chance, 0);
  },

  // Optional, and much faster than calling `value` for each gain.
  createSet() {
    const missed = new Map();
    return {
      gain: ({ payload }) =>
        Object.entries(payload).reduce((sum, [pipe, chance]) => sum + (missed.get(pipe) ?? 1) * chance, 0),
      add({ payload }) {
        for (const [pipe, chance] of Object.entries(payload)) missed.set(pipe, (missed.get(pipe) ?? 1) * (1 - chance));
      },
    };
  },
};
