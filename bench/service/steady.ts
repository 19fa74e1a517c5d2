// Measures of a member that has caught up.
import { setTimeout as sleep } from 'node:timers/promises';
import { createRandom } from '../../src/core/search/random.js';
import { createLogger } from '../../src/service/runtime/logger.js';
import { followSolutions } from '../../src/service/topics/solutions-reader.js';
import type { Application } from '../../test/support/service-application.js';
import type { Member } from '../../test/support/service-process.js';
import { waitFor } from '../../test/support/wait.js';
import { createApplication } from './backlog.js';
import { scrape } from './drain.js';

const PATIENCE_MS = 300_000;

async function cpuShare(member: Member, milliseconds: number): Promise<number> {
  const before = await scrape([member]);
  const startedAt = performance.now();
  await sleep(milliseconds);
  const after = await scrape([member]);
  return (1000 * (after.cpuSeconds - before.cpuSeconds)) / (performance.now() - startedAt);
}

/** The share of a core, over 20 s, once the search for a better answer has ended. */
export async function idleCpu(member: Member): Promise<number> {
  await waitFor('the search to end', async () => (await cpuShare(member, 2000)) < 0.05, { timeoutMs: PATIENCE_MS });
  return cpuShare(member, 20_000);
}

/** Writes elements that are too good to leave out, one at a time. Milliseconds until a solution holds each. */
export async function latencies(app: Application, count: number): Promise<number[]> {
  const signal = AbortSignal.timeout(PATIENCE_MS);
  const solutions = followSolutions(app.log, app.topics.solutions, { logger: createLogger('warn'), signal });
  await solutions.next();
  const random = createRandom(1);
  const times: number[] = [];
  for (let index = 0; index < count; index++) {
    // So that writes fall anywhere in the solver's commit interval.
    await sleep(200 * random());
    const id = `probe${index}`;
    const startedAt = performance.now();
    await app.send([{ id, weight: 1, items: Array.from({ length: 20 }, (_, item) => `${id}-${item}`) }], 0);
    for (let found = false; !found;) {
      const { done, value } = await solutions.next();
      if (done) throw new Error(`no solution came to hold ${id}\n${app.output()}`);
      found = value.elements.includes(id);
    }
    times.push(performance.now() - startedAt);
  }
  await solutions.return(undefined);
  return times;
}

/** Seconds from the start of a new process until it is ready, and until it has solved a waiting element. */
export async function restoreTimes(brokers: string[], count: number): Promise<{ ready: number; solving: number }> {
  // No two elements share an item and the target is out of reach, so all are stored.
  const element = (index: number) => ({ id: `e${index}`, items: [...'abcde'].map((item) => item + index) });
  const app = await createApplication(brokers, { problem: { objective: 'coverage', target: 10 * count } }, 1);
  const solved = (member: Member, candidates: number) =>
    member.until('all is solved', async () => (await scrape([member])).solved >= candidates, {
      timeoutMs: PATIENCE_MS,
    });
  try {
    await app.send(Array.from({ length: count }, (_, index) => element(index)));
    const first = await app.start();
    await solved(first, count);
    await first.stop();
    await app.send([element(count)]);

    const startedAt = performance.now();
    const member = await app.start();
    const ready = (performance.now() - startedAt) / 1000;
    await solved(member, 1);
    const solving = (performance.now() - startedAt) / 1000;
    const restored = member.logs().find(({ msg }) => msg === 'restored').elements;
    if (restored !== count) throw new Error(`${restored} elements were restored, not ${count}`);
    return { ready, solving };
  } finally {
    await app.close();
  }
}
