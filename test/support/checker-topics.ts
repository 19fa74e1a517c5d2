// Reads the service's topics as an outsider would: from the shipped schemas, with none of the service's code.
import { readFileSync } from 'node:fs';
import avro from 'avsc';
import type { Solution } from '../../src/core/solution.js';
import type { GuessSummary, StateHeader, StoredElement } from '../../src/core/state/types.js';
import type { Log, LogRecord } from '../../src/service/topics/log.js';

const typeOf = (name: string) =>
  avro.Type.forSchema(JSON.parse(readFileSync(new URL(`../../schemas/${name}.avsc`, import.meta.url), 'utf8')));

const [CANDIDATE, CHANGELOG, SOLUTION] = [typeOf('candidate'), typeOf('changelog'), typeOf('solution')];
const [CANDIDATE_2, SOLUTION_2, SOLUTION_3] = ['candidate-v2', 'solution-v2', 'solution-v3'].map(typeOf);
const FRAME_BYTES = 5;
/** The first byte of a record in format 1. */
const FORMAT_1 = 2;

export interface TopicRecord extends LogRecord {
  readonly partition: number;
}

/** Every committed record, one partition after another. */
export async function readTopic(log: Log, topic: string): Promise<TopicRecord[]> {
  const records: TopicRecord[] = [];
  const reader = log.createReader();
  try {
    for (const { partition, start, end } of (await log.offsets(topic)).toSorted((a, b) => a.partition - b.partition)) {
      for (let offset = start; offset < end;) {
        for (const batch of await reader.read([{ topic, partition, offset }], 500)) {
          while (batch.records.next() && batch.records.offset < end) {
            records.push({ ...batch.records.record(), partition });
          }
          offset = batch.nextOffset;
        }
      }
    }
  } finally {
    await reader.close();
  }
  return records;
}

export interface Candidate {
  partition: number;
  offset: number;
  group: string;
  id: string;
  weight: number;
  payload: unknown;
  inputPartition: number;
  inputOffset: number;
  isReview?: boolean;
}

/** Any record of the candidates topic. Only an `Upsert` has all of a candidate's fields. */
export type Forward = Candidate & { kind: string };

export function forwardOf({ partition, offset, value }: TopicRecord): Forward {
  const entry =
    value![0] === FORMAT_1 ? { Upsert: CANDIDATE.fromBuffer(value!) } : CANDIDATE_2.fromBuffer(value!).entry;
  const [branch, fields] = Object.entries<Candidate>(entry)[0]!;
  const kind = branch.replace('streamcover.', '');
  return { ...fields, ...(kind === 'Upsert' && { payload: JSON.parse(`${fields.payload}`) }), kind, partition, offset };
}

/** Reads a topic with the records that it has lost, as only a simulation can. */
export type History = (topic: string) => Promise<TopicRecord[]>;

/** A check of only some candidates would be weaker, so without a `history` none may have been deleted. */
export async function readForwards(log: Log, topic: string, history?: History): Promise<Forward[]> {
  const records = await (history?.(topic) ?? readTopic(log, topic));
  if (!history && (await log.offsets(topic)).some(({ start }) => start > 0))
    throw new Error(`${topic} has lost candidates: set service.keepSolvedMs to -1`);
  return records.map(forwardOf);
}

export async function readCandidates(log: Log, topic: string, history?: History): Promise<Candidate[]> {
  return (await readForwards(log, topic, history)).filter(({ kind }) => kind === 'Upsert');
}

export interface DeadLetter extends TopicRecord {
  code: string;
  reason: string;
  source: { topic: string; partition: number; offset: number };
}

export async function readDeadLetters(log: Log, topic: string): Promise<DeadLetter[]> {
  return (await readTopic(log, topic)).map((record) => {
    const header = (name: string) => String(record.headers.findLast(({ key }) => key === name)?.value);
    const place = (name: string) => header(`__streams.errors.${name}`);
    const source = { topic: place('topic'), partition: Number(place('partition')), offset: Number(place('offset')) };
    return { ...record, code: header('streamcover.error.code'), reason: place('message'), source };
  });
}

export interface SavedGroup {
  header?: StateHeader & {
    sequence: number;
    searching: boolean;
    elements: number;
    guesses: number;
    solvedTo?: number;
    history?: { withdrawals: number; reviewedEpochs: number[] };
  };
  /** By rising order. */
  elements: (StoredElement & { source?: { partition: number; offset: number; timestamp: number } })[];
  /** By rising exponent. */
  guesses: GuessSummary[];
  /** The orders of the chosen elements. */
  answer: number[];
  bicriteria: number[];
}

export interface SavedState {
  groups: Map<string, SavedGroup>;
  /** For each candidates partition, the next offset to solve. */
  progress: Map<number, number>;
  /** By partition, once a setting of format 2 is in use. */
  revisions: Map<number, number>;
  /** With `demand.topic`. They are of use only in the state of one partition. */
  demand: { group: string; json: string; source: { partition: number; offset: number } }[];
  demandOffsets?: number[];
  /** Keys that have a value. */
  liveKeys: number;
}

function entryOf({ key, value, partition, headers }: TopicRecord) {
  const [kind, name, id] = JSON.parse(String(key));
  const { plain, ...rest } = value
    ? JSON.parse(JSON.stringify(CHANGELOG.fromBuffer(value).entry.unwrap()))
    : ({} as never);
  const entry = value && { ...plain, ...rest };
  const annex = headers?.find((header) => header.key === 'streamcover.annex')?.value;
  if (annex && kind === 'group') entry.solvedTo = JSON.parse(String(annex)).solvedTo;
  if (entry && kind === 'element') Object.assign(entry, { id, payload: JSON.parse(entry.payload) });
  return { kind, name, entry, partition };
}

export async function readChangelog(log: Log, topic: string): Promise<SavedState> {
  const latest = new Map<string, TopicRecord>();
  for (const record of await readTopic(log, topic)) latest.set(`${record.partition} ${record.key}`, record);
  return stateOf([...latest.values()].map(entryOf));
}

/** A partition's state after each of its solver's transactions, from records that were never compacted. */
export function* savedStates(records: readonly TopicRecord[]): Generator<SavedState> {
  const latest = new Map<string, ReturnType<typeof entryOf>>();
  for (const record of records) {
    const read = entryOf(record);
    latest.set(String(record.key), read);
    if (read.kind === 'progress') yield stateOf(latest.values());
  }
}

function stateOf(entries: Iterable<ReturnType<typeof entryOf>>): SavedState {
  const saved: SavedState = { groups: new Map(), progress: new Map(), revisions: new Map(), demand: [], liveKeys: 0 };
  const groupOf = (name: string): SavedGroup => {
    if (!saved.groups.has(name)) saved.groups.set(name, { elements: [], guesses: [], answer: [], bicriteria: [] });
    return saved.groups.get(name)!;
  };
  for (const { kind, name, entry, partition } of entries) {
    if (!entry) continue;
    saved.liveKeys++;
    if (kind === 'goal') saved.revisions.set(partition, entry.revision);
    if (kind === 'progress') saved.progress.set(partition, entry.offset);
    if (kind === 'demand') saved.demand.push(entry);
    if (kind === 'demandProgress') saved.demandOffsets = entry.offsets;
    if (kind === 'group') groupOf(name).header = entry;
    if (kind === 'element') groupOf(name).elements.push(entry);
    if (kind === 'guess') groupOf(name).guesses.push(entry);
    if (kind === 'answers') {
      groupOf(name).answer.push(...entry.answer);
      groupOf(name).bicriteria.push(...entry.bicriteria);
    }
  }
  for (const group of saved.groups.values()) {
    group.elements.sort((a, b) => a.order - b.order);
    group.guesses.sort((a, b) => a.from - b.from);
    for (const orders of [group.answer, group.bicriteria]) orders.sort((a, b) => a - b);
  }
  return saved;
}

export interface TopicSolution extends Solution {
  group: string;
  sequence: number;
  timestamp: number;
  /** How many parts were read, and how many there should be. */
  part: number;
  parts: number;
  added?: string[];
  removed?: string[];
  asOf?: number | null;
  stable?: boolean;
}

/** No record fits both schemas, since the second adds fields at the end. */
function avroSolution(bytes: Buffer): object {
  const type = [SOLUTION, SOLUTION_2].find((one) => one.decode(bytes).offset === bytes.length) ?? SOLUTION_3;
  return type.fromBuffer(bytes);
}

/** Each group's solutions in the topic's order, with their parts joined. */
export async function readSolutions(log: Log, topic: string): Promise<Map<string, TopicSolution[]>> {
  return solutionsIn(await readTopic(log, topic));
}

export function solutionsIn(records: readonly TopicRecord[]): Map<string, TopicSolution[]> {
  const groups = new Map<string, TopicSolution[]>();
  for (const { value } of records) {
    if (!value) continue;
    const text = value[0] === 0 ? JSON.stringify(avroSolution(value.subarray(FRAME_BYTES))) : String(value);
    const part: TopicSolution = JSON.parse(text);
    if (!groups.has(part.group)) groups.set(part.group, []);
    const last = groups.get(part.group)!.at(-1);
    if (last?.sequence === part.sequence && last.part + 1 === part.part) {
      last.part = part.part;
      for (const list of ['elements', 'added', 'removed'] as const) last[list] &&= last[list].concat(part[list]!);
      if (last.bicriteria) last.bicriteria.elements = last.bicriteria.elements.concat(part.bicriteria!.elements);
    } else {
      groups.get(part.group)!.push({ ...part, part: 1 });
    }
  }
  return groups;
}
