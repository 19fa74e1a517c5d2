// Checks the service's three invariants from its topics alone. It shares no state or restore code with the service.
import { Engine } from '../../src/core/engine.js';
import type { Problem } from '../../src/core/problem.js';
import type { Log, Position } from '../../src/service/topics/log.js';
import type { TopicNames } from '../../src/service/options.js';
import { checkInput, type InputCounts, type InputShape } from './checker-input.js';
import { InvariantError } from './checker-invariant.js';
import { checkSolutions } from './checker-solutions.js';
import { checkState } from './checker-state.js';
import * as read from './checker-topics.js';

export { InvariantError } from './checker-invariant.js';
export { readCandidates, readChangelog, readDeadLetters, readSolutions, readTopic } from './checker-topics.js';

export interface CheckOptions extends InputShape {
  topics: TopicNames;
  problem: Problem;
  /**
   * For a check in mid-stream: the input group's committed offsets. Only input below them must be accounted for.
   * Without it, all the input must have been screened and every candidate solved.
   */
  committed?: readonly Position[];
  /** The solutions topic may have been compacted, so sequence numbers need only rise. */
  compacted?: boolean;
  /** Has the candidates that were deleted. */
  history?: read.History;
}

export interface CheckReport extends InputCounts {
  /** Each group's latest solution. */
  solutions: Map<string, read.TopicSolution>;
  /** Each group's engine, restored from the changelog. */
  states: Map<string, Engine>;
  deadLetters: read.DeadLetter[];
}

function byGroup(candidates: readonly read.Candidate[]): Map<string, read.Candidate[]> {
  const groups = new Map<string, read.Candidate[]>();
  for (const candidate of candidates) {
    const others = groups.get(candidate.group) ?? groups.set(candidate.group, []).get(candidate.group)!;
    if (others[0] && others[0].partition !== candidate.partition) {
      throw new InvariantError(2, `group ${JSON.stringify(candidate.group)} is in two candidates partitions`);
    }
    others.push(candidate);
  }
  return groups;
}

/** Throws an InvariantError. No transaction may commit while it reads. */
export async function checkTopics(log: Log, options: CheckOptions): Promise<CheckReport> {
  const { topics, problem, committed } = options;
  const saved = await read.readChangelog(log, topics.changelog);
  const solutions = await read.readSolutions(log, topics.solutions);
  const candidates = await read.readCandidates(log, topics.candidates, options.history);
  const deadLetters = await read.readDeadLetters(log, topics.dlq);

  const isSolved = ({ group, partition, offset }: read.Candidate) =>
    offset < Math.max(saved.progress.get(partition) ?? 0, saved.groups.get(group)?.header?.solvedTo ?? 0);
  const waiting = committed ? undefined : candidates.find((candidate) => !isSolved(candidate));
  if (waiting) throw new InvariantError(2, `offset ${waiting.offset} of partition ${waiting.partition} is not solved`);
  const solved = byGroup(candidates.filter(isSolved));

  const states = new Map<string, Engine>();
  const fresh = new Engine(problem, { isScreened: true });
  const lettersOfInput = deadLetters.filter(({ source }) => source.topic === topics.input);
  const refused = new Set(lettersOfInput.map(({ source }) => `${source.partition} ${source.offset}`));
  for (const group of new Set([...saved.groups.keys(), ...solved.keys(), ...solutions.keys()])) {
    const state = saved.groups.get(group);
    const taken = (solved.get(group) ?? []).filter(
      (each) => !refused.has(`${each.inputPartition} ${each.inputOffset}`),
    );
    if (state) states.set(group, checkState(problem, group, state, taken));
    else if (taken.some((candidate) => fresh.mayStore(candidate))) {
      throw new InvariantError(2, `group ${JSON.stringify(group)} has solved candidates and no state`);
    }
    const history = { group, solutions: solutions.get(group) ?? [], saved: state, candidates: taken };
    checkSolutions(problem, history, options.compacted ?? false);
  }

  const ranges = new Map(
    (await log.offsets(topics.input)).map(({ partition, start }) => {
      const end = committed ? (committed.find((each) => each.partition === partition)?.offset ?? 0) : Infinity;
      return [partition, { start, end }];
    }),
  );
  const counts = checkInput(problem.objective, options, {
    records: await read.readTopic(log, topics.input),
    ranges,
    candidates,
    deadLetters: lettersOfInput,
    stateOf: (group) => states.get(group) ?? fresh,
  });
  const latest = new Map([...solutions].map(([group, history]) => [group, history.at(-1)!]));
  return { ...counts, solutions: latest, states, deadLetters };
}
