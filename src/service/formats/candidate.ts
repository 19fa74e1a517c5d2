import type { Element } from '../../core/element.js';
import type { RowElement } from '../../records/messages/message-decoder.js';
import type { WithdrawalCause } from '../monitor.js';
import { hasRulesIn } from '../goal.js';
import { FormatError } from '../runtime/errors.js';
import type { Header, Message } from '../topics/log.js';
import { annexOf, withAnnex, type AnnexField } from './annex.js';
import { AvroFormat, parseJson, versionOf } from './avro.js';
import type { Goal, Source } from './changelog.js';
import { slabWriter } from './slab-writer.js';

// schemas/candidate.avsc and candidate-v2.avsc describe each field.

export interface Candidate {
  readonly kind?: undefined;
  readonly group: string;
  /** `reading` is the key of the reading that it was decoded under, unless that is empty. */
  readonly element: RowElement & { readonly reading?: string };
  /** Where it was read, so that the solver can make a dead letter of the original. */
  readonly inputPartition: number;
  readonly inputOffset: number;
  /** Set in a table, in a window and by a review, where it takes format 2. */
  readonly timestamp?: number;
  readonly isReview?: boolean;
  readonly isBargain?: boolean;
  readonly position?: Source['position'];
  readonly checkedAt?: Source['checkedAt'];
  /** Set where release 8c16965 would have read the message otherwise. */
  readonly isCorrected?: boolean;
}

export interface Withdrawal {
  readonly kind: 'Withdrawal';
  readonly group: string;
  readonly id: string;
  readonly cause: WithdrawalCause;
  /** The message that ends the row, unless the stored version is a later one. */
  readonly by?: Source;
  /** That message is a dead letter. */
  readonly isUnusable?: boolean;
  /** Another partition in which the id has a record. */
  readonly alsoIn?: number;
}

export interface Marker {
  readonly kind: 'Marker';
  readonly group: string;
  readonly epoch: number;
  readonly inputPartition: number;
  readonly inputPartitions: number;
  readonly isComplete: boolean;
}

export interface PriceMarker {
  readonly kind: 'PriceMarker';
  readonly group: string;
  readonly version: number;
  readonly inputPartition: number;
  readonly inputPartitions: number;
  readonly tally: string | null;
}

/** Asks for a new epoch, and so a review. */
export interface Unsettle {
  readonly kind: 'Unsettle';
  readonly inputPartition: number;
  /** Records of this group count that did not before. The solver admits it if it is new. */
  readonly onlyGroup?: string;
}

/** What else a screen tells the solvers. One without a group goes to every partition. */
export type Signal =
  | Withdrawal
  | ({ readonly kind: 'Truncate' } & Source)
  | Marker
  | PriceMarker
  | ({ readonly kind: 'Goal' } & Goal)
  | Unsettle;

export const groupOf = (signal: Signal): string | undefined =>
  'group' in signal ? signal.group : signal.kind === 'Unsettle' ? signal.onlyGroup : undefined;

interface Flat extends Omit<Candidate, 'element'> {
  readonly id: string;
  readonly weight: number;
  readonly payload: string;
}

const ANNEX: AnnexField[] = [
  ['position'],
  ['checkedAt'],
  ['isCorrected'],
  ['by'],
  ['isUnusable'],
  ['alsoIn'],
  ['onlyGroup'],
  ['element', 'row'],
  ['element', 'fields'],
  ['element', 'reading'],
];
/** A candidate's place in the union of format 2. */
export const UPSERT_BRANCH = 0;
const NAMESPACE = 'streamcover.';
const format1 = new AvroFormat<Flat & { version: 1 }>('candidate');
const format2 = new AvroFormat<{ version: 2 | 3; entry: Record<string, object> }>('candidate-v2');

/** The bytes that avsc would write, with no text or object in between. */
export function encodeCandidate(candidate: Candidate): Buffer {
  const { group, element, inputPartition, inputOffset, timestamp, isReview = false, isBargain = false } = candidate;
  const writer = slabWriter.begin();
  writer.number(timestamp === undefined ? 1 : 2);
  if (timestamp !== undefined) writer.number(UPSERT_BRANCH);
  writer.string(group);
  writer.string(element.id);
  writer.double(element.weight);
  writer.jsonString(element.payload);
  writer.number(inputPartition);
  writer.number(inputOffset);
  if (timestamp === undefined) return writer.end();
  writer.number(timestamp);
  writer.boolean(isReview);
  writer.boolean(isBargain);
  return writer.end();
}

export function encodeSignal(signal: Signal): Buffer {
  // An earlier release would take the goal without its files or rules.
  const version = signal.kind === 'Goal' && ('files' in signal.settings || hasRulesIn(signal.settings)) ? 3 : 2;
  return format2.encode({ version, entry: { [NAMESPACE + signal.kind]: signal } });
}

/** The headers that go with `encodeCandidate` or `encodeSignal`. */
export const headersOf = (entry: Candidate | Signal): Header[] | undefined => annexOf(entry, ANNEX);

/** The input message of a candidate in format 2. */
export function sourceOf({ inputPartition, inputOffset, timestamp, position, checkedAt }: Candidate): Source {
  const source = { partition: inputPartition, offset: inputOffset, timestamp: timestamp! };
  return { ...source, ...(position && { position }), ...(checkedAt && { checkedAt }) };
}

export function candidateFrom(group: string, element: Element, { partition, offset, ...rest }: Source): Candidate {
  return { group, element, inputPartition: partition, inputOffset: offset, ...rest };
}

function candidateOf({ id, weight, payload, ...rest }: Flat): Candidate {
  return { ...rest, element: { id, weight, payload: parseJson(payload, 'its payload') } };
}

/** Throws a FormatError. An element is as it was written: `readElement` has not checked it. */
export function decodeCandidate(bytes: Buffer | null): Candidate | Signal {
  if (!bytes) throw new FormatError('it has no value');
  if (versionOf(bytes) === 1) {
    const { group, id, weight, payload, inputPartition, inputOffset } = format1.decode(bytes);
    return candidateOf({ group, id, weight, payload, inputPartition, inputOffset });
  }
  const [branch, fields] = Object.entries(format2.decode(bytes).entry)[0]!;
  const kind = branch.slice(NAMESPACE.length);
  return kind === 'Upsert' ? candidateOf(fields as Flat) : ({ kind, ...fields } as Signal);
}

/** Like `decodeCandidate`, with what the headers add. */
export const candidateIn = (message: Message): Candidate | Signal =>
  withAnnex(decodeCandidate(message.value), ANNEX, message);
