import { FRAME_LENGTH, framedSchemaId } from '../../records/messages/registry/framing.js';
import { FormatError, NewerFormatError } from '../runtime/errors.js';
import type { Message } from '../topics/log.js';
import type { PublishedSolution } from '../monitor.js';
import { annexOf, withAnnex, type AnnexField } from './annex.js';
import { AvroFormat, parseJson } from './avro.js';

export interface SolutionPart extends PublishedSolution {
  part: number;
  parts: number;
}

export type SolutionEncoder = (part: SolutionPart) => Buffer;

/** By the state's format. Each has the fields of the one before, and more. */
const FORMATS = {
  1: new AvroFormat<SolutionPart>('solution'),
  2: new AvroFormat<SolutionPart>('solution-v2'),
  3: new AvroFormat<SolutionPart>('solution-v3'),
};
/** Added fields leave it as it is, since a reader of version 1 stops at any other. */
const VERSION = 1;
const VERSION_HEADER = { key: 'streamcover.format', value: Buffer.from(String(VERSION)) };
/** Avro has no place for these before format 3. */
const ANNEX: AnnexField[] = [['asOf'], ['stable']];

/** A member cannot read further fields in Avro, so those wait until the state is in a format that it would refuse. */
export const solutionSchema = (version: keyof typeof FORMATS): object => FORMATS[version].schema;

export const LOST_INPUT_NOTE = 'Some input was deleted before it was read, so a better answer may have been missed.';

/** The lists that are shared out among the parts. */
const LISTS: ((part: PublishedSolution) => unknown[] | null | undefined)[] = [
  (part) => part.elements,
  (part) => part.bicriteria?.elements,
  (part) => part.added,
  (part) => part.removed,
  (part) => part.rules,
];

function withEmptyLists<Whole extends PublishedSolution>(solution: Whole): Whole {
  const { bicriteria, added, removed, rules } = solution;
  return {
    ...solution,
    elements: [],
    bicriteria: bicriteria && { ...bicriteria, elements: [] },
    added: added && [],
    removed: removed && [],
    ...(rules && { rules: [] }),
  };
}

/** Stands between the group and the part's number in a key, so no group's name may hold it. */
export const PART_SEPARATOR = '\0';

export const encodeJsonSolution: SolutionEncoder = (part) => Buffer.from(JSON.stringify(part));

function keyOf(group: string, part: number): Buffer {
  return Buffer.from(part === 1 ? group : `${group}${PART_SEPARATOR}${part}`);
}

function splitSolution(solution: PublishedSolution, maxBytes: number): SolutionPart[] {
  const { group, sequence, timestamp, ...rest } = solution;
  const emptyPart = (part: number, parts: number): SolutionPart =>
    withEmptyLists({ group, sequence, timestamp, part, parts, ...rest });
  // Sizes are those of JSON, which is never shorter than Avro here.
  const room = maxBytes - encodeJsonSolution(emptyPart(1e9, 1e9)).length - keyOf(group, 1e9).length;
  const ids = LISTS.map((listOf) => listOf(solution) ?? []);
  if (Buffer.byteLength(JSON.stringify(ids)) <= room) {
    return [{ group, sequence, timestamp, part: 1, parts: 1, ...rest }];
  }

  const parts = [emptyPart(1, 0)];
  let used = 0;
  const partWithRoomFor = (id: unknown): SolutionPart => {
    const size = Buffer.byteLength(JSON.stringify(id)) + 1;
    if (used > 0 && used + size > room) {
      parts.push(emptyPart(parts.length + 1, 0));
      used = 0;
    }
    used += size;
    return parts.at(-1)!;
  };
  for (const listOf of LISTS) for (const id of listOf(solution) ?? []) listOf(partWithRoomFor(id))!.push(id);
  for (const part of parts) part.parts = parts.length;
  return parts;
}

/** A message for each part, then a tombstone for each further part that the former solution had. */
export function encodeSolution(
  solution: PublishedSolution,
  { encoder, maxBytes, formerParts }: { encoder: SolutionEncoder; maxBytes: number; formerParts: number },
): { messages: Message[]; parts: number } {
  const parts = splitSolution(solution, maxBytes);
  const headers = [VERSION_HEADER, ...((encoder !== encodeJsonSolution && annexOf(solution, ANNEX)) || [])];
  const messages: Message[] = parts.map((part) => ({
    key: keyOf(solution.group, part.part),
    value: encoder(part),
    headers,
  }));
  for (let part = parts.length + 1; part <= formerParts; part++) {
    messages.push({ key: keyOf(solution.group, part), value: null });
  }
  return { messages, parts: parts.length };
}

/** Reads JSON or Avro, with no registry. Undefined for a tombstone. Throws a FormatError. */
export function decodeSolutionPart(message: Message): SolutionPart | undefined {
  const { value, headers } = message;
  if (!value) return undefined;
  const version = Number(headers?.find((header) => header.key === VERSION_HEADER.key)?.value?.toString());
  if (version > VERSION) throw new NewerFormatError(version);
  const isAvro = framedSchemaId(value) !== undefined;
  const written = isAvro ? decodeAvro(value.subarray(FRAME_LENGTH)) : parseJson(value.toString(), 'it');
  const part = FORMATS[1].isValid(written) && withAnnex(withDefaults(written), ANNEX, message);
  if (!FORMATS[3].isValid(part) || part.part < 1 || part.part > part.parts)
    throw new FormatError('it is not a solution');
  // Avro has null where the library leaves it out.
  if (!part.rules) delete part.rules;
  return part;
}

function decodeAvro(bytes: Buffer): SolutionPart {
  for (const format of [FORMATS[1], FORMATS[2]]) {
    try {
      return format.decode(bytes);
    } catch {
      // It is of a later format, or of none.
    }
  }
  return FORMATS[3].decode(bytes, { mayHaveMore: true });
}

/** In format 1 nothing changes, so only a limit or lost input voids the guarantee. */
function withDefaults(part: Partial<SolutionPart>): Partial<SolutionPart> {
  const { lowerBound = null, upperBound = null, gap = null, added = null, removed = null } = part;
  const settled = part.settled ?? (!part.limited && !part.notes!.includes(LOST_INPUT_NOTE));
  const { total = null, unreachable = null, estimate = null, asOf = null, stable = null } = part;
  return { ...part, settled, lowerBound, upperBound, gap, added, removed, total, unreachable, estimate, asOf, stable };
}

function joined(last: PublishedSolution, parts: readonly SolutionPart[]): PublishedSolution {
  const solution = withEmptyLists(last);
  for (const listOf of LISTS) for (const one of parts) for (const id of listOf(one) ?? []) listOf(solution)?.push(id);
  return solution;
}

/** Joins parts into solutions, whatever their order, and keeps each group's latest. */
export class SolutionTable {
  readonly latest = new Map<string, PublishedSolution>();
  private readonly partial = new Map<string, { sequence: number; parts: Map<number, SolutionPart> }>();

  /** Returns the solution that this part completes, unless its group has a later one. */
  add(part: SolutionPart): PublishedSolution | undefined {
    const { group, sequence } = part;
    let gathered = this.partial.get(group);
    if (sequence <= (this.latest.get(group)?.sequence ?? 0) || sequence < (gathered?.sequence ?? 0)) return undefined;
    if (gathered?.sequence !== sequence) this.partial.set(group, (gathered = { sequence, parts: new Map() }));
    gathered.parts.set(part.part, part);
    if (gathered.parts.size < part.parts) return undefined;

    const parts = [...gathered.parts.values()].sort((a, b) => a.part - b.part);
    const { part: _, parts: count, ...whole } = part;
    const solution = count === 1 ? whole : joined(whole, parts);
    this.partial.delete(group);
    this.latest.set(group, solution);
    return solution;
  }
}
