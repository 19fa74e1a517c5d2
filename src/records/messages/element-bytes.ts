import { acceleratorsOf, type ItemBytes } from '../../core/accelerators.js';
import { ELEMENT_LIMITS } from '../../core/element.js';
import { payloadKindOf } from '../../core/payload-kind.js';
import type { Screen } from '../../core/state/types.js';
import { type FieldTree, PARTS } from '../fields/field-tree.js';
import { DEFAULT_GROUP, type FieldMapping, groupNameOf } from '../fields/mapping.js';
import { mayBeUnavailable } from '../fields/unavailable.js';
import { withRoom } from '../../objectives/slots.js';
import { TextCache } from './text-cache.js';
import type { IdWatch } from './watched-ids.js';

/** A group's state, or undefined while there is none. It is called for each record, so it must be quick. */
export type ScreenOf = (group: string) => Screen | undefined;

const { nameLength: MAX_NAME_BYTES, entries: MAX_ITEMS, weight: MAX_WEIGHT } = ELEMENT_LIMITS;

// What else may be found, beside the parts.
const DELETE_OP = 1 << 16;
const NO_ROW = 1 << 17;
const DELETE_EVENT = PARTS.OP | DELETE_OP | NO_ROW;
const [CREATE, READ, UPDATE, DELETE] = Buffer.from('crud');

/** True if UTF-8 text of this many bytes is sure to pass as an id or an item. */
export function isNameLength(length: number): boolean {
  return length > 0 && length <= MAX_NAME_BYTES;
}

/** False if the id is not valid, or may be watched. Its bytes must be valid UTF-8. */
export function passesId(bytes: Buffer, start: number, end: number, watched: IdWatch | undefined): boolean {
  return isNameLength(end - start) && (watched === undefined || !watched.mayHave(bytes, start, end));
}

/** The parts of an envelope that a record of this layout must have. */
export function marksNeededIn(fields: FieldTree): number {
  return (fields.children.get('op')?.parts ?? 0) & PARTS.OP;
}

export interface ElementOptions {
  readonly idIsGiven?: boolean;
  readonly watched?: IdWatch;
  /** True if a delete is turned down, as one is in a table when its key is not watched. */
  readonly turnsDownDeletes?: boolean;
  /** True if a screen may be shown a row that `where` would leave out. */
  readonly skipsWhere?: boolean;
}

/** What a fast path has found in one record, with the items still as bytes. It is reused for every record. */
export class ElementBytes {
  /** False if the objective cannot read items as bytes. */
  readonly isUsable: boolean;
  readonly watched: IdWatch | undefined;
  readonly items: ItemBytes = { bytes: Buffer.alloc(0), spans: new Int32Array(256), count: 0 };
  weight = 1;
  group: string = DEFAULT_GROUP;
  /** True if `isTurnedDown` found the element valid. */
  isValid = false;
  private found = 0;
  private readonly needed: number;
  private readonly turnsDownDeletes: boolean;
  private readonly groups = new TextCache(groupNameOf);

  constructor(
    mapping: FieldMapping,
    private readonly screenOf: ScreenOf,
    { idIsGiven, watched, turnsDownDeletes = false }: ElementOptions,
  ) {
    const { objective } = mapping;
    this.isUsable =
      payloadKindOf(objective) === 'items' && acceleratorsOf(objective.createSets()).loadItemBytes !== undefined;
    this.watched = watched;
    this.turnsDownDeletes = turnsDownDeletes;
    this.needed =
      PARTS.PAYLOAD |
      (idIsGiven ? 0 : PARTS.ID) |
      (mapping.needsWeight ? PARTS.WEIGHT : 0) |
      (mapping.group ? PARTS.GROUP : 0);
  }

  /** All that has been found, in a form that `claim` takes. */
  get parts(): number {
    return this.found;
  }

  has(parts: number): boolean {
    return (this.found & parts) !== 0;
  }

  reset(): void {
    this.found = 0;
    this.isValid = false;
    this.weight = 1;
    this.items.count = 0;
  }

  /** False if one of the parts was found before: which field wins is for the ordinary path to say. */
  claim(parts: number): boolean {
    if ((this.found & parts) !== 0) return false;
    this.found |= parts;
    return true;
  }

  /** Takes the letter of an event's op. False for one that the ordinary path must read. */
  setOp(letter: number): boolean {
    this.found |= letter === DELETE ? PARTS.OP | DELETE_OP : PARTS.OP;
    return letter === CREATE || letter === READ || letter === UPDATE || letter === DELETE;
  }

  /** Takes a null that stands in place of mapped fields, as `after` does in a delete. */
  setNoRow(): boolean {
    return this.turnsDownDeletes && this.claim(NO_ROW);
  }

  /** False if the ordinary path might refuse the item. Its bytes must be valid UTF-8. */
  addItem(start: number, end: number): boolean {
    const { items } = this;
    const slot = 2 * items.count;
    if (!isNameLength(end - start) || items.count >= MAX_ITEMS) return false;
    if (slot === items.spans.length) items.spans = withRoom(items.spans, 2 * slot);
    items.spans[slot] = start;
    items.spans[slot + 1] = end;
    items.count++;
    return true;
  }

  /** For items that are known to be valid. Later records may write to these spans too. */
  lendItems(bytes: Buffer, spans: Int32Array, count: number): void {
    const { items } = this;
    items.bytes = bytes;
    items.spans = spans;
    items.count = count;
  }

  /** False if the text is not a group's name. Its bytes must be valid UTF-8. */
  setGroup(bytes: Buffer, start: number, end: number): boolean {
    const name = this.groups.get(bytes, start, end)?.value;
    if (name !== undefined) this.group = name;
    return name !== undefined;
  }

  /** True only if the element is whole and valid, has these marks of its envelope, and its screen turns it down. */
  isTurnedDown(marks: number): boolean {
    const { weight, found } = this;
    const needed = this.needed | marks;
    if ((found & (needed | DELETE_OP | NO_ROW)) !== needed) return found === DELETE_EVENT;
    if (!(weight >= 0 && weight <= MAX_WEIGHT) || mayBeUnavailable(this.items)) return false;
    this.isValid = true;
    return this.screenOf(this.group)?.turnsDownItems(weight + 0, this.items) === true;
  }
}
