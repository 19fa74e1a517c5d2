import type { Fingerprint } from '../../core/state/fingerprint.js';
import { placeOf } from '../../core/guesses/places.js';
import type { GuessSummary, Place, StateHeader, StoredElement } from '../../core/state/types.js';
import { type Goal, hasRulesIn } from '../goal.js';
import { FormatError } from '../runtime/errors.js';
import type { Message } from '../topics/log.js';
import { annexOf, withAnnex, type AnnexField } from './annex.js';
import { AvroFormat, parseJson, versionOf } from './avro.js';
import type { PricesPart, ProofEntry } from './proof.js';
import { slabWriter } from './slab-writer.js';

// schemas/changelog.avsc describes each field.

export interface Manifest {
  readonly fingerprint: Fingerprint;
  readonly partitions: number;
  readonly inputTopicId: string | null;
  readonly candidatesTopicId: string | null;
  /** A digest of the references that leaves out their order. */
  readonly rows?: string;
  readonly axes?: string;
  readonly demandTopicId?: string;
}

export interface Progress {
  readonly offset: number;
  readonly groups: number;
  readonly fullAt: number | null;
  /** Present if the solver writes the chosen or the assignments topic. */
  readonly keepsRows?: boolean;
}

export interface GroupHeader extends StateHeader {
  readonly elements: number;
  readonly guesses: number;
  readonly answerSize: number;
  readonly bicriteriaSize: number;
  readonly sequence: number;
  readonly solutionParts: number;
  readonly searching: boolean;
  /** Present with `epoch`. */
  readonly history?: History;
  readonly caveats?: SavedCaveats;
  /** See `UnseenIds`. */
  readonly unseen?: string;
  /** After a change of rules: no solution is published until this epoch is reviewed. */
  readonly heldUntil?: number;
  /** Set if the group is ahead of its partition's progress: its candidates before this offset are solved. */
  readonly solvedTo?: number;
  /** Set in the header of a freed group, to the `asOf` of its last solution. */
  readonly freedAsOf?: number;
}

/** What a table's solutions must go on saying. */
export interface SavedCaveats {
  /** The rows whose last record is a dead letter, each with that record. */
  readonly unusable: readonly (readonly [id: string, source: Source])[];
  readonly hasMoreUnusable: boolean;
  /** The first id that was found in two input partitions. */
  readonly split?: { readonly id: string; readonly partitions: readonly number[] };
}

export interface History {
  readonly reviewedEpochs: readonly number[];
  readonly incomplete: readonly number[];
  readonly unsettledSince: number | null;
  readonly withdrawals: number;
  readonly reviews: number;
}

/** An input message. */
export interface Source {
  readonly partition: number;
  readonly offset: number;
  readonly timestamp: number;
  /** Where the change stands in the log of the database that it came from. */
  readonly position?: readonly number[];
  /** When a review found that no partition had a later record of its id. */
  readonly checkedAt?: number;
}

export type { Goal };

export interface Origin {
  readonly offsets: readonly number[];
}

export interface ElementEntry {
  readonly order: number;
  readonly weight: number;
  readonly payload: string;
  readonly places: readonly Place[];
  readonly source?: Source;
  readonly fields?: StoredElement['fields'];
}

export interface AnswersBlock {
  readonly answer: number[];
  readonly bicriteria: number[];
}

export interface Checkpoint {
  readonly offset: number;
  readonly watermark?: Watermark;
}

/** A screen's word that it has dealt with all that one input partition held at some time. */
export interface Watermark {
  readonly asOf: number;
  /** The `asOf` of the first watermark at this offset. */
  readonly movedAt: number;
  /** True if the input had paused. */
  readonly isQuiet: boolean;
  readonly inputPartitions: number;
  /** By candidates partition: it has looked back for all that was stored before this offset. */
  readonly checked: readonly number[];
  /** By candidates partition: all that it had to forward lies before this offset. */
  readonly ends: readonly number[];
}

/** Watermarks are kept as the checkpoints of partitions below zero, which a member of an earlier release passes over. */
export const watermarkKey = (inputPartition: number): number => -1 - inputPartition;

export interface Gap {
  readonly from: number;
  readonly to: number;
}

/** An item or a point of the demand. */
export interface SavedRow {
  readonly group: string;
  readonly source: Source;
  readonly json: string;
}

export interface DemandProgress {
  readonly offsets: readonly number[];
  readonly rows: number;
  readonly dimensions: number | null;
  readonly movedAt: number;
  readonly isBehind: boolean;
  readonly isInDoubt: boolean;
  readonly hasGap: boolean;
  readonly truncations?: readonly Source[];
  /** With `references: self`: the level and the capacity of each group's sample, where those have ever moved. */
  readonly samples?: readonly (readonly [group: string, level: number, capacity: number])[];
  readonly caveats?: SavedCaveats;
  /** The key of the reading that the topic is read under, unless that is empty. */
  readonly reading?: string;
  /** While the topic is read again under a new one: the offsets to reach. */
  readonly rereadTo?: readonly number[];
}

export interface FilesPart {
  readonly revision: number;
  readonly parts: number;
  readonly json: Buffer;
}

/** A null value is a tombstone. */
export type ChangelogEntry =
  | { kind: 'manifest'; key: []; value: Manifest | null }
  | { kind: 'progress'; key: []; value: Progress | null }
  | { kind: 'group'; key: [group: string]; value: GroupHeader | null }
  | { kind: 'element'; key: [group: string, id: string]; value: ElementEntry | null }
  | { kind: 'row'; key: [group: string, id: string]; value: { readonly json: string } | null }
  | { kind: 'guess'; key: [group: string, exponent: number]; value: GuessSummary | null }
  | { kind: 'answers'; key: [group: string, block: number]; value: AnswersBlock | null }
  | { kind: 'checkpoint'; key: [inputPartition: number]; value: Checkpoint | null }
  | { kind: 'gap'; key: [inputPartition: number]; value: Gap | null }
  | { kind: 'truncate'; key: [inputPartition: number]; value: Source | null }
  | { kind: 'goal'; key: []; value: Goal | null }
  | { kind: 'audit'; key: [inputPartition: number]; value: Goal | null }
  | { kind: 'origin'; key: []; value: Origin | null }
  | { kind: 'proof'; key: [group: string]; value: ProofEntry | null }
  | { kind: 'prices'; key: [group: string, part: number]; value: PricesPart | null }
  | { kind: 'demand'; key: [id: string]; value: SavedRow | null }
  | { kind: 'demandProgress'; key: []; value: DemandProgress | null }
  | { kind: 'files'; key: [digest: string, part: number]; value: FilesPart | null };

/** What an element's record stands for. A null element is a tombstone. */
export interface ElementChange {
  readonly group: string;
  readonly id: string;
  readonly element: StoredElement | null;
  readonly source?: Source;
}

export const ORDERS_PER_BLOCK = 4096;
/** An element's place in the union of the schema, without its source and with it. */
export const ELEMENT_BRANCH = { plain: 3, sourced: 9 };

interface Kind {
  readonly branch: string;
  readonly keyTypes: string;
  readonly version?: number;
  /** The branch of a later format that wraps a value with this further field. */
  readonly extended?: { readonly branch: string; readonly field: string; readonly version?: number };
  readonly annex?: readonly AnnexField[];
}

const KINDS: Record<ChangelogEntry['kind'], Kind> = {
  manifest: { branch: 'streamcover.Manifest', keyTypes: '', annex: [['rows'], ['axes'], ['demandTopicId']] },
  progress: {
    branch: 'streamcover.Progress',
    keyTypes: '',
    extended: { branch: 'streamcover.TablesProgress', field: 'keepsRows', version: 3 },
  },
  group: {
    branch: 'streamcover.Group',
    keyTypes: 'string',
    extended: { branch: 'streamcover.ChangingGroup', field: 'epoch' },
    annex: [['epoch', 'lacksDemand'], ['caveats'], ['unseen'], ['doubts'], ['heldUntil'], ['solvedTo'], ['freedAsOf']],
  },
  element: {
    branch: 'streamcover.Element',
    keyTypes: 'string,string',
    extended: { branch: 'streamcover.SourcedElement', field: 'source' },
    annex: [['source', 'position'], ['source', 'checkedAt'], ['fields']],
  },
  row: { branch: 'streamcover.Row', keyTypes: 'string,string', version: 3 },
  guess: { branch: 'streamcover.Guess', keyTypes: 'string,number' },
  answers: { branch: 'streamcover.Answers', keyTypes: 'string,number' },
  checkpoint: { branch: 'streamcover.Checkpoint', keyTypes: 'number', annex: [['watermark']] },
  gap: { branch: 'streamcover.Gap', keyTypes: 'number' },
  truncate: { branch: 'streamcover.Source', keyTypes: 'number', version: 2, annex: [['position']] },
  goal: { branch: 'streamcover.Goal', keyTypes: '', version: 2, annex: [['rereadAt'], ['rereadBefore']] },
  audit: { branch: 'streamcover.Goal', keyTypes: 'number', version: 3 },
  origin: { branch: 'streamcover.Origin', keyTypes: '', version: 2 },
  proof: { branch: 'streamcover.Proof', keyTypes: 'string', version: 2 },
  prices: { branch: 'streamcover.PricesPart', keyTypes: 'string,number', version: 2 },
  demand: { branch: 'streamcover.DemandRow', keyTypes: 'string', version: 3, annex: [['source', 'position']] },
  demandProgress: {
    branch: 'streamcover.DemandProgress',
    keyTypes: '',
    version: 3,
    annex: [['truncations'], ['caveats'], ['samples'], ['reading'], ['rereadTo']],
  },
  files: { branch: 'streamcover.FilesPart', keyTypes: 'string,number', version: 3 },
};

const format = new AvroFormat<{ version: number; entry: Record<string, unknown> }>('changelog');

/** An earlier release would take these without their rules. */
function hasRules({ kind, value }: ChangelogEntry): boolean {
  return kind === 'goal' ? hasRulesIn(value!.settings) : kind === 'element' && value!.fields !== undefined;
}

function encodeValue(entry: ChangelogEntry): Buffer {
  const { branch, version = 1, extended } = KINDS[entry.kind];
  const [value, least] = [entry.value!, hasRules(entry) ? 3 : 1];
  const [own, written] =
    extended && extended.field in value
      ? [extended.version ?? 2, { [extended.branch]: { ...value, plain: value } }]
      : [version, { [branch]: value }];
  return format.encode({ version: Math.max(own, least), entry: written });
}

function valueIn(entry: Record<string, unknown>, { branch, extended }: Kind): unknown {
  const wrapped = extended && (entry[extended.branch] as { plain: object } | undefined);
  if (!wrapped) return entry[branch];
  const { plain, ...added } = wrapped;
  return { ...plain, ...added };
}

export function encodeEntry(entry: ChangelogEntry): Message & { key: Buffer } {
  const { kind, key, value } = entry;
  const shape = KINDS[kind];
  const headers = value && shape.annex && annexOf(value, shape.annex);
  const message = { key: Buffer.from(JSON.stringify([kind, ...key])), value: value && encodeValue(entry) };
  return headers ? { ...message, headers } : message;
}

/** Throws a FormatError. */
export function decodeEntry(message: Message): ChangelogEntry {
  if (message.value) versionOf(message.value);
  const parts = parseJson(message.key?.toString() ?? '', 'its key');
  const [kind, ...key] = Array.isArray(parts) ? (parts as unknown[]) : [];
  const shape = typeof kind === 'string' && Object.hasOwn(KINDS, kind) && KINDS[kind as ChangelogEntry['kind']];
  if (!shape || key.map((part) => typeof part).join() !== shape.keyTypes) {
    throw new FormatError('its key names no piece of state');
  }
  const value = message.value && valueIn(format.decode(message.value).entry, shape);
  if (value === undefined) throw new FormatError('its value does not go with its key');
  if (value && shape.annex) withAnnex(value, shape.annex, message);
  return { kind, key, value } as ChangelogEntry;
}

export function entryOf({ group, id, element, source }: ElementChange): ChangelogEntry {
  const value = element && {
    order: element.order,
    weight: element.weight,
    payload: JSON.stringify(element.payload),
    places: element.places,
    ...(source && { source }),
    ...(element.fields && { fields: element.fields }),
  };
  return { kind: 'element', key: [group, id], value };
}

function encodeElement({ order, weight, payload, places }: StoredElement, source: Source | undefined): Buffer {
  const writer = slabWriter.begin();
  writer.number(source ? 2 : 1);
  writer.number(source ? ELEMENT_BRANCH.sourced : ELEMENT_BRANCH.plain);
  writer.number(order);
  writer.double(weight);
  writer.jsonString(payload);
  if (places.length > 0) writer.number(places.length);
  for (const { from, to, set } of places) {
    writer.number(from);
    writer.number(to);
    writer.number(set);
  }
  writer.number(0);
  if (!source) return writer.end();
  writer.number(source.partition);
  writer.number(source.offset);
  writer.number(source.timestamp);
  return writer.end();
}

/** The bytes of `encodeEntry(entryOf(change))`, which without an annex need no text or object in between. */
export function encodeChange(change: ElementChange): Message {
  const { group, id, element, source } = change;
  if (source?.position ?? source?.checkedAt ?? element?.fields) return encodeEntry(entryOf(change));
  const writer = slabWriter.begin();
  writer.json(['element', group, id]);
  return { key: writer.end(), value: element && encodeElement(element, source) };
}

/** Throws a FormatError. */
export function changeOf([group, id]: [string, string], value: ElementEntry | null): ElementChange {
  const element = value && {
    id,
    weight: value.weight,
    payload: parseJson(value.payload, 'its payload'),
    order: value.order,
    places: value.places.map(({ from, to, set }) => placeOf(from, to, set)),
    ...(value.fields && { fields: value.fields }),
  };
  return { group, id, element, ...(value?.source && { source: value.source }) };
}
