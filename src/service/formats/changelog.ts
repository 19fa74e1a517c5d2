import type { Fingerprint } from '../../core/state/fingerprint.js';
import { placeOf } from '../../core/guesses/places.js';
import type { GuessSummary, Place, StateHeader, StoredElement } from '../../core/state/types.js';
import { FormatError } from '../runtime/errors.js';
import type { Message } from '../topics/log.js';
import { AvroFormat, checkVersion, FORMAT_VERSION, parseJson } from './avro.js';

// schemas/changelog.avsc describes each field.

export interface Manifest {
  readonly fingerprint: Fingerprint;
  readonly partitions: number;
  readonly inputTopicId: string | null;
  readonly candidatesTopicId: string | null;
}

export interface Progress {
  readonly offset: number;
  readonly groups: number;
  readonly fullAt: number | null;
}

export interface GroupHeader extends StateHeader {
  readonly elements: number;
  readonly guesses: number;
  readonly answerSize: number;
  readonly bicriteriaSize: number;
  readonly sequence: number;
  readonly solutionParts: number;
  readonly searching: boolean;
}

export interface ElementEntry {
  readonly order: number;
  readonly weight: number;
  readonly payload: string;
  readonly places: readonly Place[];
}

export interface AnswersBlock {
  readonly answer: number[];
  readonly bicriteria: number[];
}

export interface Gap {
  readonly from: number;
  readonly to: number;
}

/** A null value is a tombstone. */
export type ChangelogEntry =
  | { kind: 'manifest'; key: []; value: Manifest | null }
  | { kind: 'progress'; key: []; value: Progress | null }
  | { kind: 'group'; key: [group: string]; value: GroupHeader | null }
  | { kind: 'element'; key: [group: string, id: string]; value: ElementEntry | null }
  | { kind: 'guess'; key: [group: string, exponent: number]; value: GuessSummary | null }
  | { kind: 'answers'; key: [group: string, block: number]; value: AnswersBlock | null }
  | { kind: 'checkpoint'; key: [inputPartition: number]; value: { readonly offset: number } | null }
  | { kind: 'gap'; key: [inputPartition: number]; value: Gap | null };

/** What an element's record stands for. A null element is a tombstone. */
export interface ElementChange {
  readonly group: string;
  readonly id: string;
  readonly element: StoredElement | null;
}

export const ORDERS_PER_BLOCK = 4096;

const KINDS: Record<ChangelogEntry['kind'], { branch: string; keyTypes: string }> = {
  manifest: { branch: 'streamcover.Manifest', keyTypes: '' },
  progress: { branch: 'streamcover.Progress', keyTypes: '' },
  group: { branch: 'streamcover.Group', keyTypes: 'string' },
  element: { branch: 'streamcover.Element', keyTypes: 'string,string' },
  guess: { branch: 'streamcover.Guess', keyTypes: 'string,number' },
  answers: { branch: 'streamcover.Answers', keyTypes: 'string,number' },
  checkpoint: { branch: 'streamcover.Checkpoint', keyTypes: 'number' },
  gap: { branch: 'streamcover.Gap', keyTypes: 'number' },
};

const format = new AvroFormat<{ version: number; entry: Record<string, unknown> }>('changelog');

export function encodeEntry({ kind, key, value }: ChangelogEntry): { key: Buffer; value: Buffer | null } {
  return {
    key: Buffer.from(JSON.stringify([kind, ...key])),
    value: value && format.encode({ version: FORMAT_VERSION, entry: { [KINDS[kind].branch]: value } }),
  };
}

/** Throws a FormatError. */
export function decodeEntry(message: Message): ChangelogEntry {
  if (message.value) checkVersion(message.value);
  const parts = parseJson(message.key?.toString() ?? '', 'its key');
  const [kind, ...key] = Array.isArray(parts) ? (parts as unknown[]) : [];
  const shape = typeof kind === 'string' && Object.hasOwn(KINDS, kind) && KINDS[kind as ChangelogEntry['kind']];
  if (!shape || key.map((part) => typeof part).join() !== shape.keyTypes) {
    throw new FormatError('its key names no piece of state');
  }
  const value = message.value && format.decode(message.value).entry[shape.branch];
  if (value === undefined) throw new FormatError('its value does not go with its key');
  return { kind, key, value } as ChangelogEntry;
}

export function entryOf({ group, id, element }: ElementChange): ChangelogEntry {
  const value = element && {
    order: element.order,
    weight: element.weight,
    payload: JSON.stringify(element.payload),
    places: element.places,
  };
  return { kind: 'element', key: [group, id], value };
}

/** Throws a FormatError. */
export function changeOf([group, id]: [string, string], value: ElementEntry | null): ElementChange {
  const element = value && {
    id,
    weight: value.weight,
    payload: parseJson(value.payload, 'its payload'),
    order: value.order,
    places: value.places.map(({ from, to, set }) => placeOf(from, to, set)),
  };
  return { group, id, element };
}
