// Invariant 1: each input record was forwarded, dead-lettered, or is one that the final state turns down.
import { readElement, type Element } from '../../src/core/element.js';
import type { Engine } from '../../src/core/engine.js';
import { RecordError } from '../../src/core/errors.js';
import type { Objective } from '../../src/core/objective.js';
import { InvariantError, isSameElement } from './checker-invariant.js';
import type { Candidate, DeadLetter, TopicRecord } from './checker-topics.js';

/** Dead letters that a sound record can earn. */
export const LIMIT_CODES = ['limit-exceeded', 'too-many-groups'];

export interface InputShape {
  /** The name of a top-level field. */
  groupBy?: string;
  /** Gives an object with `id`, `weight` and the objective's field, or throws. Default: the value as JSON. */
  decode?: (record: TopicRecord) => unknown;
}

export interface InputEvidence {
  records: TopicRecord[];
  /** By partition, the offsets that should be accounted for. */
  ranges: Map<number, { start: number; end: number }>;
  candidates: Candidate[];
  deadLetters: DeadLetter[];
  stateOf(group: string): Engine;
}

export interface InputCounts {
  forwarded: number;
  deadLettered: number;
  turnedDown: number;
}

export function readInput(objective: Objective, shape: InputShape, record: TopicRecord) {
  try {
    const fields = (shape.decode ? shape.decode(record) : JSON.parse(String(record.value))) as Record<string, unknown>;
    const group = shape.groupBy === undefined ? 'default' : fields[shape.groupBy];
    if (group === undefined || group === '' || typeof group === 'object') return undefined;
    return { group: String(group), element: readElement(objective, fields.id, fields.weight, fields[objective.field]) };
  } catch {
    return undefined;
  }
}

export function verdictOf(state: Engine, element: Element): 'wanted' | 'turned down' | 'refused' {
  try {
    return state.mayStore(element) ? 'wanted' : 'turned down';
  } catch (error) {
    if (error instanceof RecordError) return 'refused';
    throw error;
  }
}

export function checkInput(objective: Objective, shape: InputShape, evidence: InputEvidence): InputCounts {
  const placeOf = (partition: number, offset: number) => `offset ${offset} of input partition ${partition}`;
  const isDue = (partition: number, offset: number) => {
    const range = evidence.ranges.get(partition);
    return range !== undefined && range.start <= offset && offset < range.end;
  };
  const forwards = new Map<string, Candidate[]>();
  for (const candidate of evidence.candidates) {
    if (!isDue(candidate.inputPartition, candidate.inputOffset)) continue;
    const place = placeOf(candidate.inputPartition, candidate.inputOffset);
    forwards.set(place, [...(forwards.get(place) ?? []), candidate]);
  }
  const letters = new Map(
    evidence.deadLetters.map((each) => [placeOf(each.source.partition, each.source.offset), each]),
  );

  const counts = { forwarded: 0, deadLettered: 0, turnedDown: 0 };
  for (const record of evidence.records) {
    if (!isDue(record.partition, record.offset)) continue;
    const place = placeOf(record.partition, record.offset);
    const fail = (detail: string) => new InvariantError(1, `${place} ${detail}`);
    const [input, copies, letter] = [readInput(objective, shape, record), forwards.get(place), letters.get(place)];
    forwards.delete(place);
    if (copies?.some((copy) => copy.group !== input?.group || !isSameElement(copy, input.element))) {
      throw fail('was forwarded as something else');
    }
    const verdict = () => (input ? verdictOf(evidence.stateOf(input.group), input.element) : 'refused');
    if (letter) {
      if (!LIMIT_CODES.includes(letter.code) && verdict() !== 'refused') {
        throw fail(`is sound, but was dead-lettered: ${letter.reason}`);
      }
      counts.deadLettered++;
    } else if (copies) counts.forwarded++;
    else if (verdict() === 'turned down') counts.turnedDown++;
    else
      throw fail(input ? `(${input.element.id}) is lost: the state would take it` : 'is bad, and has no dead letter');
  }
  for (const place of forwards.keys()) throw new InvariantError(1, `${place} was forwarded, but was never committed`);
  return counts;
}
