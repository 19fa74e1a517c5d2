// Invariant 2: the restored sets of each live guess equal those of the library replaying the candidates topic.
import { isDeepStrictEqual } from 'node:util';
import { readElement } from '../../src/core/element.js';
import { Engine } from '../../src/core/engine.js';
import { RecordError } from '../../src/core/errors.js';
import type { Problem } from '../../src/core/problem.js';
import { fingerprintOf } from '../../src/core/state/fingerprint.js';
import { HIGHEST_EXPONENT, type StoredElement } from '../../src/core/state/types.js';
import { InvariantError, isSameElement } from './checker-invariant.js';
import type { Candidate, SavedGroup } from './checker-topics.js';

export const UNLIMITED = { maxStoredElements: Number.MAX_SAFE_INTEGER, maxGuesses: Number.MAX_SAFE_INTEGER };

export function idsAt(saved: SavedGroup, orders: readonly number[]): string[] {
  const ids = new Map(saved.elements.map(({ order, id }) => [order, id]));
  return orders.map((order) => ids.get(order) ?? `the missing order ${order}`);
}

function engineWith(problem: Problem, saved: SavedGroup): Engine {
  const { ceiling, nextOrder, limited, bicriteriaRung } = saved.header!;
  const state = {
    version: 1 as const,
    fingerprint: fingerprintOf(problem),
    header: { ceiling, nextOrder, limited, bicriteriaRung },
    elements: saved.elements,
    answer: idsAt(saved, saved.answer),
    bicriteria: idsAt(saved, saved.bicriteria),
  };
  return Engine.restore({ ...problem, ...UNLIMITED }, state, { autoRefresh: false, isScreened: true });
}

/** Guesses are independent, so it may start at the final ceiling and need not know when each refresh ran. */
function replay(problem: Problem, saved: SavedGroup, candidates: readonly Candidate[]): Engine {
  const header = { ...saved.header!, nextOrder: 0, bicriteriaRung: null };
  const engine = engineWith(problem, { header, elements: [], guesses: [], answer: [], bicriteria: [] });
  const stored = new Map<string, StoredElement>(saved.elements.map((element) => [element.id, element]));
  const firstSeen = new Map<string, Candidate>();
  for (const candidate of candidates) {
    const first = firstSeen.get(candidate.id);
    if (!first) firstSeen.set(candidate.id, candidate);
    // Whether other content under a known id got its turn depends on when the first one was dropped.
    const isRival = first && !isSameElement(first, candidate);
    if (isRival && !(stored.has(candidate.id) && isSameElement(stored.get(candidate.id)!, candidate))) continue;
    try {
      engine.offerElement(readElement(problem.objective, candidate.id, candidate.weight, candidate.payload));
    } catch (error) {
      if (!(error instanceof RecordError)) throw error;
    }
  }
  return engine;
}

/** A ceiling that fell without cause would leave the other checks nothing to compare. */
function isCeilingEarned(problem: Problem, saved: SavedGroup, restored: Engine): boolean {
  const { ceiling, limited } = saved.header!;
  const { target, bound, mode, epsilon, objective } = problem;
  if (ceiling === HIGHEST_EXPONENT || limited || target === undefined || bound !== undefined) return true;
  if (mode === 'bicriteria') return saved.header!.bicriteriaRung === ceiling;
  const answer = idsAt(saved, saved.answer).map((id) => restored.element(id)!);
  const weight = answer.reduce((sum, element) => sum + element.weight, 0);
  return objective.value(answer) >= target * (1 - 1e-9) && (1 + epsilon) ** ceiling >= weight * (1 - 1e-9);
}

/** Returns the restored engine. `candidates` are the group's, up to the offset that the changelog has saved. */
export function checkState(problem: Problem, group: string, saved: SavedGroup, candidates: Candidate[]): Engine {
  const fail = (detail: string) => new InvariantError(2, `group ${JSON.stringify(group)}: ${detail}`);
  if (!saved.header) throw fail('the changelog has no header for it');
  if (saved.header.elements !== saved.elements.length || saved.header.guesses !== saved.guesses.length) {
    throw fail(`its header's counts are not ${saved.elements.length} elements and ${saved.guesses.length} guesses`);
  }
  let restored: Engine;
  try {
    restored = engineWith(problem, saved);
  } catch (error) {
    throw fail(`it cannot be restored: ${(error as Error).message}`);
  }
  if (!isCeilingEarned(problem, saved, restored)) throw fail(`no answer accounts for ceiling ${saved.header.ceiling}`);

  const replayed = replay(problem, saved, candidates);
  const exponents = new Set([...restored.guesses(), ...replayed.guesses()].flatMap(({ from, to }) => [from, to]));
  for (const exponent of exponents) {
    const [found, expected] = [restored.setsAt(exponent), replayed.setsAt(exponent)];
    if (isDeepStrictEqual(found, expected)) continue;
    const show = (sets: unknown) => String(JSON.stringify(sets)).slice(0, 500);
    throw fail(`at exponent ${exponent} the changelog gives ${show(found)} and a replay gives ${show(expected)}`);
  }
  // This also reaches the elements that only coverage's reserve holds.
  for (const element of replayed.save().elements) {
    const kept = restored.element(element.id);
    if (!kept || !isSameElement(element, kept)) throw fail(`element ${element.id} is not stored as it was forwarded`);
  }

  const outline = (guesses: SavedGroup['guesses']) => guesses.map(({ from, to, elements }) => [from, to, elements]);
  if (!isDeepStrictEqual(outline(saved.guesses), outline(restored.guesses()))) {
    throw fail('its guess records do not match its elements');
  }
  return restored;
}
