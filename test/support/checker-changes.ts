// The three invariants where records stop counting or the goal moves, held to every transaction in turn:
// 1. What is stored is current, nothing that has ended comes back, and a settled state lacks nothing that it would take.
// 2. A settled state's sets are those that fresh guesses make of its elements. If its epoch has inherited them, they meet
//    the premises of the paper's proof, which then also stand for what it would take.
// 3. Each solution is true of what is stored, and its `added` and `removed` lead to it from the one before.
import { isDeepStrictEqual } from 'node:util';
import { withDemand } from '../../src/core/demand-table.js';
import { Engine } from '../../src/core/engine.js';
import type { Problem } from '../../src/core/problem.js';
import { fingerprintOf } from '../../src/core/state/fingerprint.js';
import { problemOfGroup } from '../../src/objectives/by-group.js';
import { durationMs } from '../../src/records/messages/times.js';
import type { InputOptions } from '../../src/records/messages/options.js';
import type { TopicNames } from '../../src/service/options.js';
import type { Log } from '../../src/service/topics/log.js';
import { DemandCheck } from './checker-demand.js';
import { LIMIT_CODES, verdictOf } from './checker-input.js';
import { InvariantError, isClose, isSameElement } from './checker-invariant.js';
import { premisesFault } from './premises.js';
import { placeOf, type Row, Rows } from './checker-rows.js';
import { answerFault, statusFault, versionsOf } from './checker-solutions.js';
import { idsAt, UNLIMITED } from './checker-state.js';
import { readTable } from './checker-tables.js';
import * as read from './checker-topics.js';

/** How long after its time an element may still be stored. */
const EXPIRY_SLACK_MS = 1000;

export interface ChangeOptions {
  topics: TopicNames;
  /** Each revision that members have run with. */
  problems: readonly Problem[];
  input: InputOptions;
  demand?: { window?: string };
  /** A time at which the members had drained the input, and every group was settled. */
  now: number;
  /** By input partition, where `startFrom` led. */
  origin?: readonly number[];
  /** The first candidates are a scout's, which say nothing of how far the screen has come. */
  isScouted?: boolean;
  /** Every record that a topic ever held. Default: those that it holds. */
  history?: (topic: string) => Promise<read.TopicRecord[]>;
}

/** One group as a transaction left it. */
interface Moment {
  group: string;
  problem: Problem;
  saved: read.SavedGroup;
  solution: read.TopicSolution;
}

const failure = (invariant: 1 | 2 | 3, { group, solution }: Moment, detail: string) =>
  new InvariantError(invariant, `group ${JSON.stringify(group)}, solution ${solution.sequence}: ${detail}`);

/** What one partition's solver can know of the input, from the candidates that it has solved. */
class Knowledge {
  /** By input partition, the highest offset that a candidate came from. */
  private readonly reached = new Map<number, number>();
  /** In a table, by group and id: the lowest offset that a current version can have. */
  private readonly floors = new Map<string, number>();
  private readonly latest = new Map<string, number>();
  /** By input partition, the offset of the last record that a live screen forwarded in a transaction. */
  private readonly live = new Map<number, number>();

  learn({ kind, group, id, inputPartition, inputOffset, isReview }: read.Forward) {
    const key = `${group} ${id}`;
    if (kind === 'Withdrawal') this.floors.set(key, (this.latest.get(key) ?? -1) + 1);
    if (kind !== 'Upsert') return;
    if (isReview === false) {
      const place = placeOf({ partition: inputPartition, offset: inputOffset });
      if (inputOffset <= (this.live.get(inputPartition) ?? -1)) throw new InvariantError(1, `${place} came again`);
      this.live.set(inputPartition, inputOffset);
    }
    this.latest.set(key, Math.max(inputOffset, this.latest.get(key) ?? -1));
    this.reached.set(inputPartition, Math.max(inputOffset, this.reached.get(inputPartition) ?? -1));
  }

  hasPassed(partition: number, offset: number) {
    return offset <= (this.reached.get(partition) ?? -1);
  }

  hasEnded({ group, element, partition, offset, endsAt }: Row) {
    return this.hasPassed(partition, endsAt) || offset < (this.floors.get(`${group} ${element.id}`) ?? 0);
  }
}

function checkStored(moment: Moment, rows: Rows, hasEnded: (row: Row) => boolean) {
  for (const element of moment.saved.elements) {
    if (!element.source) continue;
    const row = rows.at(element.source);
    const fail = (detail: string) => failure(1, moment, `${element.id}, from ${placeOf(element.source!)}, ${detail}`);
    if (row?.group !== moment.group || !isSameElement(row.element, element)) throw fail('is stored as something else');
    if (hasEnded(row)) throw fail('is stored though it no longer counts');
  }
}

function checkSolution(moment: Moment, before: read.TopicSolution | undefined) {
  const { problem, saved, solution } = moment;
  const { elements, added, removed, bicriteria } = solution;
  const versions = versionsOf(saved.elements);
  const pins = problem.pinned?.filter((id) => versions.has(id)) ?? [];
  const isSame = (a: readonly string[], b: readonly string[]) => isDeepStrictEqual(a.toSorted(), b.toSorted());
  const former = before?.elements ?? [];
  const addsUp = (came: string[], went: string[]) =>
    isSame([...former, ...came], [...elements, ...went]) && !came.some((id) => went.includes(id));
  const target = problem.share === undefined ? problem.target : solution.target!;
  const fault = [
    solution.sequence !== (before?.sequence ?? 0) + 1 && `it follows ${before?.sequence}`,
    (solution.asOf ?? Infinity) < (before?.asOf ?? 0) && 'its asOf goes back',
    solution.part !== solution.parts && 'it lacks parts',
    !isSame(elements, [...pins, ...idsAt(saved, saved.answer)]) && 'the changelog has another answer',
    elements.some((id) => problem.excluded?.includes(id)) && 'it has an excluded element',
    solution.storedElements !== saved.elements.length && `the changelog holds ${saved.elements.length} elements`,
    added && !addsUp(added, removed!) && `[${former}] with [${added}] and without [${removed}] is not [${elements}]`,
    solution.target !== (target ?? null) && `its target is ${solution.target}`,
    answerFault(problem, solution, versions),
    bicriteria && answerFault(problem, bicriteria, versions),
    statusFault({ ...problem, target }, solution),
  ].find(Boolean);
  if (fault) throw failure(3, moment, fault);
}

function engineWith({ problem, saved }: Moment, elements: read.SavedGroup['elements']): Engine {
  const header = { ...saved.header!, bicriteriaRung: null };
  const state = {
    version: 2,
    fingerprint: fingerprintOf(problem),
    header,
    elements,
    answer: [],
    bicriteria: [],
  } as const;
  return Engine.restore({ ...problem, ...UNLIMITED }, state, { autoRefresh: false, isScreened: true });
}

/** `due` are the rows that the state must have been offered. */
function checkSettled(moment: Moment, due: readonly Row[]) {
  const { problem, saved } = moment;
  const restored = engineWith(moment, saved.elements);
  const pins = saved.elements.filter(({ id }) => problem.pinned?.includes(id));
  const { epoch, history } = saved.header!;
  const isInherited = Boolean(history?.withdrawals) && !history!.reviewedEpochs.includes(epoch!.number);
  const budgetLeft = pins.reduce((left, { weight }) => left - weight, problem.budget ?? Infinity);
  const isWanted = (element: Row['element']) =>
    problem.pinned?.includes(element.id)
      ? element.weight <= budgetLeft
      : !isInherited && verdictOf(restored, element) === 'wanted';
  const lost = due.find(({ element }) => !restored.has(element.id) && isWanted(element));
  if (lost) throw failure(1, moment, `it is settled, but would take ${lost.element.id} from ${placeOf(lost)}`);
  if (isInherited) {
    const current = new Map([...due.map(({ element }) => element), ...saved.elements].map((one) => [one.id, one]));
    const fault = premisesFault(restored, [...current.values()]);
    if (fault) throw failure(2, moment, `it is settled, but ${fault}`);
    return;
  }

  const replayed = engineWith(moment, pins);
  for (const element of saved.elements) replayed.offerElement(element);
  for (const exponent of new Set(
    [...restored.guesses(), ...replayed.guesses()].flatMap(({ from, to }) => [from, to]),
  )) {
    const [found, expected] = [restored, replayed].map((engine) => JSON.stringify(engine.setsAt(exponent)));
    if (found !== expected) throw failure(2, moment, `exponent ${exponent} has ${found}, and a replay ${expected}`);
  }
}

/** A stable state has none of the rows that ended before `asOf`, and if it is settled, lacks none from before then. */
function checkStable(moment: Moment, rows: Rows, due: readonly Row[]) {
  const { asOf, settled } = moment.solution;
  checkStored(moment, rows, ({ endedAt }) => endedAt < asOf!);
  if (settled)
    checkSettled(
      moment,
      due.filter(({ timestamp }) => timestamp < asOf!),
    );
}

/** For a group's last state, when all the input has been read. */
function checkEnd(moment: Moment, rows: Rows, due: readonly Row[], now: number) {
  const { problem, solution } = moment;
  checkStored(moment, rows, ({ hasEnded, expiresAt }) => hasEnded || expiresAt + EXPIRY_SLACK_MS < now);
  if (solution.limited) return;
  if (!solution.settled) throw failure(1, moment, 'it never settled');
  checkSettled(moment, due);
  if (problem.share === undefined || problem.objective.demand?.table?.isChanging) return;
  const counting = [...due.map(({ element }) => element), ...moment.saved.elements];
  const total = problem.objective.value(counting.filter(({ id }) => !problem.excluded?.includes(id)));
  // Where nothing is within reach, the share is of the whole demand.
  const share = ((total || (problem.objective.shares!.total ?? 0)) * problem.share) / 100;
  const isRight = isClose(solution.target!, share) || solution.target === Math.ceil(share);
  if (!isRight) throw failure(3, moment, `its target is ${solution.target}, and the share comes to ${share}`);
}

async function demandCheckOf(
  log: Log,
  { topics, input, demand }: ChangeOptions,
  history: NonNullable<ChangeOptions['history']>,
) {
  if (!topics.demand) return undefined;
  const windowMs = demand?.window ? durationMs(demand.window) : Infinity;
  const shape = { groupBy: input.groupBy, windowMs, partitions: (await log.offsets(topics.changelog)).length };
  return new DemandCheck(shape, await history(topics.demand), await read.readTopic(log, topics.demand));
}

/** Throws an InvariantError. No transaction may commit while it reads. */
export async function checkChanges(log: Log, options: ChangeOptions) {
  const { topics, problems, input, now, origin, history = (topic) => read.readTopic(log, topic) } = options;
  const counting = (records: read.TopicRecord[]) =>
    records.filter((one) => one.offset >= (origin?.[one.partition] ?? 0));
  const [written, kept] = [counting(await history(topics.input)), await read.readTopic(log, topics.input)];
  const rows = new Rows(problems[0]!.objective, input, written, kept);
  const solutions = read.solutionsIn(await history(topics.solutions));
  const [changelog, forwards] = [
    await history(topics.changelog),
    await read.readForwards(log, topics.candidates, options.history),
  ];
  const deadLetters = await read.readDeadLetters(log, topics.dlq);
  const lettersOf = (topic: string) =>
    new Map(
      deadLetters.filter(({ source }) => source.topic === topic).map(({ source, code }) => [placeOf(source), code]),
    );
  const letters = lettersOf(topics.input);
  const demand = await demandCheckOf(log, options, history);
  const dueOf = (group: string, time: number) =>
    rows.lasting(group, time).filter((row) => !LIMIT_CODES.includes(letters.get(placeOf(row))!));

  const last = new Map<string, Moment>();
  const lastStates = new Map<number, read.SavedState>();
  for (const partition of new Set(changelog.map((record) => record.partition))) {
    const knowledge = new Knowledge();
    const own = forwards.filter((forward) => forward.partition === partition);
    const firstLive = options.isScouted ? own.findIndex(({ kind, isReview }) => kind === 'Upsert' && !isReview) : 0;
    const unsolved = own.slice(firstLive).reverse();
    for (const state of read.savedStates(changelog.filter((record) => record.partition === partition))) {
      while ((unsolved.at(-1)?.offset ?? Infinity) < state.progress.get(partition)!) knowledge.learn(unsolved.pop()!);
      const whole = problems.find(({ revision = 0 }) => revision === (state.revisions.get(partition) ?? 0))!;
      lastStates.set(partition, state);
      for (const [group, saved] of state.groups) {
        const [before, sequence] = [last.get(group)?.solution, saved.header!.sequence];
        // A first solution waits for rows that came without their columns.
        if (sequence === 0) continue;
        const solution = solutions.get(group)?.[sequence - 1];
        if (solution?.sequence !== sequence)
          throw new InvariantError(3, `solution ${sequence} of ${group} is out of place`);
        const entries = demand && DemandCheck.entriesOf(state, group);
        const problem = entries
          ? { ...whole, objective: withDemand(whole.objective, entries) }
          : problemOfGroup(whole, group);
        const moment = { group, problem, saved, solution };
        const fault = entries && DemandCheck.fault(problem, entries, solution, saved.elements as never[]);
        if (fault) throw failure(3, moment, fault);
        last.set(group, moment);
        checkStored(moment, rows, (row) => knowledge.hasEnded(row));
        if (solution === before) continue;
        checkSolution(moment, before);
        demand?.checkRows(state, partition, solution.timestamp, solution.asOf ?? -Infinity);
        if (solution.stable) checkStable(moment, rows, dueOf(group, solution.timestamp));
        if (!solution.settled || before?.settled) continue;
        const due = dueOf(group, solution.timestamp);
        // A screen of format 1 goes back to its last commit after a handover, and a review ends where the screen is.
        const comesAgain = (row: Row) =>
          unsolved.some(
            (one) =>
              one.isReview === undefined && one.inputPartition === row.partition && one.inputOffset === row.offset,
          );
        checkSettled(
          moment,
          due.filter((row) => knowledge.hasPassed(row.partition, row.offset) && !comesAgain(row)),
        );
      }
    }
  }

  for (const [group, moment] of last) {
    if (moment.solution !== solutions.get(group)!.at(-1)) throw failure(3, moment, 'later solutions have no state');
    checkEnd(moment, rows, dueOf(group, Math.max(now, moment.solution.timestamp)), now);
    const entries = moment.problem.objective.demand?.table?.entries();
    if (!topics.assignments || !entries || !(demand || moment.problem.objective.name === 'radius')) continue;
    const assigned = [...(await readTable(log, topics.assignments)).values()].filter((one) => one.group === group);
    const chosen = moment.saved.elements.filter(({ id }) => moment.solution.elements.includes(id)) as never[];
    const fault = DemandCheck.assignmentsFault(
      moment.problem,
      entries,
      chosen,
      new Map(assigned.map(({ item, element }) => [item, element])),
    );
    if (fault) throw failure(3, moment, fault);
  }
  for (const [partition, state] of lastStates) {
    demand?.checkRows(state, partition, now + EXPIRY_SLACK_MS, now);
    const unserved = state.demand.find(({ group }) => group !== '' && !last.has(group));
    if (unserved) throw new InvariantError(1, `group ${JSON.stringify(unserved.group)} has a demand and no state`);
  }
  const unreported = demand?.bad.find(
    (record) => !lettersOf(topics.demand!).has(placeOf(record)) && !options.demand!.window,
  );
  if (unreported)
    throw new InvariantError(1, `offset ${unreported.offset} of the demand is bad, and has no dead letter`);
  const stray = rows.all.find(({ group }) => !last.has(group) && dueOf(group, now).length > 0);
  if (stray) throw new InvariantError(1, `group ${JSON.stringify(stray.group)} has rows and no state`);
  const unnoticed = rows.bad.find((record) => !letters.has(placeOf(record)) && !input.window);
  if (unnoticed) throw new InvariantError(1, `${placeOf(unnoticed)} is bad, and has no dead letter`);
  return {
    solutions: new Map([...last].map(([group, { solution }]) => [group, solution])),
    history: solutions,
    deadLetters,
    withdrawals: forwards.filter(({ kind }) => kind === 'Withdrawal').length,
    reviewed: forwards.filter(({ isReview }) => isReview).length,
  };
}
