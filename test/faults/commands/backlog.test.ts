import { describe, expect } from 'vitest';
import { readCandidates } from '../../support/checker.js';
import { recompute, SITES_PROBLEM, siteStream } from '../../support/service-input.js';
import { it } from '../../support/service.js';

/** The shortest backlog that is scouted, and the part of it that the scout reads. */
const [BACKLOG, SCOUTED] = [100_000, 25_000];

const densityOf = ({ weight, payload }) => payload.length / weight;

async function drainedCandidates(app) {
  await app.start();
  const report = await app.verify();
  return { ...report, candidates: await readCandidates(app.log, app.topics.candidates) };
}

describe('a cold start on a long backlog', () => {
  it('forwards the best bargains first, and still accounts for every record once', async ({ createApp }) => {
    const app = await createApp({ problem: SITES_PROBLEM });
    const sites = siteStream({ halfLife: Infinity })(BACKLOG);
    const bad = { id: 'bad', weight: -1, items: ['i1'] };
    // The scout has stopped before the end, and must not hide it.
    const last = { id: 'last', weight: 0, items: Array.from({ length: 100 }, (_, item) => `i${item}`) };
    await app.send([...sites.slice(0, 9000), bad, ...sites.slice(9000), last]);

    const { candidates, deadLetters, solutions } = await drainedCandidates(app);
    const first = candidates.slice(0, 100);
    expect(first.map(densityOf)).toEqual(first.map(densityOf).sort((a, b) => b - a));
    expect(Math.max(...first.map(({ inputOffset }) => inputOffset))).toBeGreaterThan(0.8 * SCOUTED);
    // Most sites are this poor, and thousands of them would be forwarded before any state came back.
    expect(candidates.filter((one) => densityOf(one) < 0.2).length).toBeLessThan(500);
    expect(deadLetters.map(({ source }) => source.offset)).toEqual([9000]);
    const { status, elements, value, weight } = solutions.get('default');
    expect({ status, value, weight }).toEqual({ status: 'met', ...recompute([...sites, last], elements) });
    expect(elements).toContain('last');
  });

  it('keeps to the order of arrival when no element stands out', async ({ createApp }) => {
    const app = await createApp({ problem: SITES_PROBLEM });
    await app.send(siteStream()(BACKLOG).map((site) => ({ ...site, weight: 1 })));
    const offsets = (await drainedCandidates(app)).candidates.map(({ inputOffset }) => inputOffset);
    expect(offsets[0]).toBe(0);
    expect(offsets).toEqual(offsets.toSorted((a, b) => a - b));
  });
});
