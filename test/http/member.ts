import { EventEmitter } from 'node:events';
import { pino } from 'pino';
import { onTestFinished } from 'vitest';
import { startHttp } from '../../src/http/index.js';
import { httpOptionsSchema } from '../../src/http/options.js';
import { coverage } from '../../src/index.js';

export const TOKEN = 'a-token-for-the-tests';

export const WITH_DEMAND = { target: 100, objective: coverage({ needs: [] }) };

/** The real HTTP server over a member whose state the test sets by hand. */
export async function startScriptedMember(options = {}, problem = { target: 100 }) {
  const events = new EventEmitter();
  const groups = new Map();
  const member = {
    events,
    status: {
      phase: 'running',
      healthy: true,
      ready: true,
      paused: false,
      throttledSeconds: 0,
      memoryStep: 0,
      restore: { done: 0, remaining: 0 },
    },
    lags: [],
    freshness: { waiting: 0, silentMs: null },
    /** The state's, which may differ from the member's own. */
    problem: { objective: coverage(), epsilon: 0.3, ...problem },
    accountOf: () => 'too-large',
    guesses: [],
    /** `view` is what the member knows of the group besides its solution. */
    publish(figures = {}, view = {}) {
      const group = figures.group ?? 'default';
      const solution = {
        ...{ group, sequence: (groups.get(group)?.solution.sequence ?? 0) + 1, timestamp: Date.now() },
        ...{ status: 'met', target: 100, budget: null, value: 100, weight: 4, elements: ['a', 'b'], bicriteria: null },
        ...{ guesses: 3, storedWeight: 10, storedElements: 5, limited: false, notes: [] },
        ...{ settled: true, lowerBound: null, upperBound: null, gap: null, added: null, removed: null },
        ...{ total: null, unreachable: null, estimate: null, stable: false, asOf: null },
        ...figures,
      };
      const untouched = { owned: true, searching: false, unsettledSince: null, withdrawals: 0, reviews: 0 };
      groups.set(group, { group, solution, ...untouched, ...view });
      events.emit('solution', solution);
      return solution;
    },
  };
  const monitor = {
    events,
    status: () => member.status,
    lags: () => member.lags,
    freshness: () => member.freshness,
    problemOf: () => member.problem,
    filters: () => member.filters ?? {},
    accountOf: (name) => member.accountOf(name),
    groups: () => [...groups.values()],
    group: (name) => groups.get(name),
    guesses: () => member.guesses,
    weightOf: () => 2,
  };
  const server = await startHttp({
    options: httpOptionsSchema.parse({ port: 0, ...options }),
    applicationId: 'depots',
    problem: member.problem,
    monitor,
    logger: pino({ level: 'silent' }),
  });
  onTestFinished(server.close);
  return Object.assign(member, server, { get: (path, init) => fetch(server.url + path, init) });
}
