import { randomUUID } from 'node:crypto';
import type { Problem } from '../core/problem.js';
import type { GroupView, Monitor } from '../service/monitor.js';
import { elementsCsv } from './answer/elements-csv.js';
import { questionOf, termsOf } from './answer/question.js';
import { figuresOf } from './answer/view.js';
import { ASSET_TYPES, readAsset } from './assets.js';
import { Changes } from './changes.js';
import { History } from './history.js';
import { LiveAnswers } from './live-answers.js';
import { restoreProgress } from './metrics.js';
import { json, JSON_TYPE, type Reply, type Route, type Routes, text } from './reply.js';
import { isRestoring, RESTORING, sortedSolutions } from './solutions.js';

// The routes under /page/ are not public: only the page and the demo read them, so their shapes may change.

export interface PageSettings {
  readonly applicationId: string;
  readonly problem: Problem;
  readonly monitor: Monitor;
}

/** What a page gets when its `have` names the version that it would be sent. */
const UNCHANGED = json(null);

function assetRoutes(): Routes {
  const entries = Object.entries(ASSET_TYPES).map(([name, type]): [string, Route] => [
    name === 'index.html' ? '/' : `/page/${name}`,
    {
      kind: 'page',
      answer: async () => ({ status: 200, type, body: await readAsset(name as keyof typeof ASSET_TYPES) }),
    },
  ]);
  return Object.fromEntries(entries);
}

function memberState({ applicationId, problem, monitor }: PageSettings): object {
  const status = monitor.status();
  const { waiting, silentMs } = monitor.freshness();
  return {
    applicationId,
    prove: problem.prove ?? false,
    phase: status.phase,
    outage: status.outage ?? null,
    restored: isRestoring(status) ? restoreProgress(status) : null,
    lag: waiting,
    silentMs,
  };
}

function groupState(monitor: Monitor, history: History, view: GroupView): object {
  return {
    ...figuresOf(view.solution),
    searching: view.searching,
    // An age, since the browser's clock may differ from the members'.
    unsettledMs: view.unsettledSince === null ? null : Math.max(0, Date.now() - view.unsettledSince),
    withdrawals: view.withdrawals,
    reviews: view.reviews,
    history: history.of(view.group),
    // JSON turns an infinite guess into null.
    guessRows: monitor.guesses(view.group),
  };
}

function overview({ monitor, problem: own }: PageSettings): object {
  const solutions = monitor.groups().map(({ solution }) => solution);
  const problem = (solutions[0] && monitor.problemOf(solutions[0].group)) ?? own;
  return {
    question: questionOf(problem),
    terms: termsOf(problem, monitor.filters()),
    timestamp: solutions.reduce((latest, { timestamp }) => Math.max(latest, timestamp), 0),
    groups: solutions.map(({ group, status, settled, limited, value, weight, target, budget, elements }) => {
      return { group, status, settled, limited, value, weight, target, budget, chosen: elements.length };
    }),
  };
}

export function pageRoutes(settings: PageSettings): Routes {
  const { monitor } = settings;
  const [history, changes, answers] = [new History(), new Changes(), new LiveAnswers(monitor)];
  /** Tells this member's versions from those of one that had the port before. */
  const run = randomUUID();
  let [sequence, deadLetters] = [0, 0];
  monitor.events.on('deadLetters', (_, count) => (deadLetters += count));
  monitor.events.on('solution', (solution) => {
    sequence++;
    history.record(solution);
    changes.record(solution);
  });
  monitor.events.on('freed', (group) => {
    sequence++;
    history.forget(group);
    changes.forget(group);
  });

  /** With no name, it gives the only group, if there is just one. */
  function state(query: URLSearchParams): Reply {
    const [name, groups] = [query.get('group'), monitor.groups()];
    const view = name !== null ? monitor.group(name) : groups.length === 1 ? groups[0] : undefined;
    const group = view && !isRestoring(monitor.status()) ? groupState(monitor, history, view) : null;
    return json({ ...memberState(settings), sequence, deadLetters, groupCount: groups.length, group });
  }

  const restored = (answer: Route['answer']): Route => ({
    kind: 'data',
    answer: (query) => (isRestoring(monitor.status()) ? RESTORING : answer(query)),
  });
  const ofGroup = (answer: (view: GroupView, have: string | null) => Reply | Promise<Reply>): Route =>
    restored((query) => {
      const view = monitor.group(query.get('group') ?? '');
      return view ? answer(view, query.get('have')) : text(404, 'That group has no solution.');
    });

  return {
    ...assetRoutes(),
    '/page/state': { kind: 'data', answer: state },
    '/page/groups': { kind: 'data', answer: () => json(sortedSolutions(monitor).map(({ group }) => group)) },
    '/page/overview': restored((query) => {
      const version = `${run} ${sequence}`;
      return query.get('have') === version ? UNCHANGED : json({ ...overview(settings), version, sequence });
    }),
    '/page/answer': ofGroup(async ({ group }, have) => {
      const answer = await answers.of(group);
      return !answer || answer.version === have ? UNCHANGED : { status: 200, type: JSON_TYPE, body: answer.json };
    }),
    '/page/changes': ofGroup(({ group }, have) => {
      const version = `${run} ${changes.of(group)[0]?.sequence}`;
      return have === version ? UNCHANGED : json({ version, changes: changes.of(group) });
    }),
    '/page/elements.csv': ofGroup(({ group, solution }) => {
      const rows = solution.elements.map((id) => ({ id, weight: monitor.weightOf(group, id) }));
      return { status: 200, type: 'text/csv; charset=utf-8', body: elementsCsv(rows) };
    }),
  };
}
