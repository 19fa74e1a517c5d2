import { readdir, readFile } from 'node:fs/promises';
import { extname } from 'node:path';
import type { Problem } from '../core/problem.js';
import type { GroupView, Monitor } from '../service/monitor.js';
import { History } from './history.js';
import { restoreProgress } from './metrics.js';
import { json, type Reply, type Routes, text } from './reply.js';
import { isRestoring, sortedSolutions } from './solutions.js';

// The routes under /page/ are not public: only the page and the demo read them, so their shapes may change.

const ASSETS = new URL('page/', import.meta.url);
const ASSET_TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.svg': 'image/svg+xml',
};
const LISTED_ELEMENTS = 500;

export interface PageSettings {
  readonly applicationId: string;
  readonly problem: Problem;
  readonly monitor: Monitor;
}

async function assetRoutes(): Promise<Routes> {
  const routes: Routes = {};
  for (const name of await readdir(ASSETS)) {
    const type = ASSET_TYPES[extname(name)];
    if (type === undefined) continue;
    const body = await readFile(new URL(name, ASSETS));
    routes[name === 'index.html' ? '/' : `/page/${name}`] = {
      kind: 'page',
      answer: () => ({ status: 200, type, body }),
    };
  }
  return routes;
}

function memberState({ applicationId, problem, monitor }: PageSettings): object {
  const status = monitor.status();
  const { objective, target = null, share = null, budget = null, epsilon, prove = false, changeCost = 0 } = problem;
  return {
    applicationId,
    problem: { objective: objective.name, target, share, budget, epsilon, prove, changeCost },
    phase: status.phase,
    outage: status.outage ?? null,
    restored: isRestoring(status) ? restoreProgress(status) : null,
    lag: monitor.lags().reduce((sum, { lag }) => sum + lag, 0),
    groupCount: monitor.groups().length,
  };
}

function groupState(monitor: Monitor, history: History, view: GroupView, search: string): object {
  const { elements, ...figures } = view.solution;
  const wanted = search.trim().toLowerCase();
  const matches = wanted === '' ? elements : elements.filter((id) => id.toLowerCase().includes(wanted));
  return {
    ...figures,
    // Each can hold as many ids as the answer.
    bicriteria: undefined,
    added: undefined,
    removed: undefined,
    lastChange: history.lastChange(view.group) ?? null,
    searching: view.searching,
    // An age, since the browser's clock may differ from the members'.
    unsettledMs: view.unsettledSince === null ? null : Math.max(0, Date.now() - view.unsettledSince),
    withdrawals: view.withdrawals,
    reviews: view.reviews,
    chosen: elements.length,
    matches: matches.length,
    listed: matches.slice(0, LISTED_ELEMENTS).map((id) => ({ id, weight: monitor.weightOf(view.group, id) ?? null })),
    history: history.of(view.group),
    // JSON turns an infinite guess into null.
    guessRows: monitor.guesses(view.group),
  };
}

/** A spreadsheet runs a cell that starts with one of these as a formula, even inside quotes. */
const FORMULA_START = /^(\s*[=+\-@＝＋－＠]|[\t\r\n])/;

function elementsCsv(monitor: Monitor, group: string): Reply {
  const view = monitor.group(group);
  if (view === undefined) return text(404, 'That group has no solution.');
  const rows = view.solution.elements.map((id) => {
    const cell = (FORMULA_START.test(id) ? `'${id}` : id).replaceAll('"', '""');
    return `"${cell}",${monitor.weightOf(group, id) ?? ''}\r\n`;
  });
  // Excel reads a file as UTF-8 only after a byte-order mark.
  return { status: 200, type: 'text/csv; charset=utf-8', body: `\uFEFFid,weight\r\n${rows.join('')}` };
}

export async function pageRoutes(settings: PageSettings): Promise<Routes> {
  const { monitor } = settings;
  const history = new History();
  monitor.events.on('solution', (solution) => history.record(solution));
  let deadLetters = 0;
  monitor.events.on('deadLetters', (_, count) => (deadLetters += count));

  function state(query: URLSearchParams): Reply {
    const name = query.get('group');
    const view = name === null || isRestoring(monitor.status()) ? undefined : monitor.group(name);
    const group = view === undefined ? null : groupState(monitor, history, view, query.get('search') ?? '');
    return json({ ...memberState(settings), deadLetters, group });
  }

  return {
    ...(await assetRoutes()),
    '/page/state': { kind: 'data', answer: state },
    '/page/groups': { kind: 'data', answer: () => json(sortedSolutions(monitor).map(({ group }) => group)) },
    '/page/elements.csv': { kind: 'data', answer: (query) => elementsCsv(monitor, query.get('group') ?? '') },
  };
}
