import { isDeepStrictEqual } from 'node:util';
import type { Element } from '../../../core/element.js';
import { describeValue, RecordError } from '../../../core/errors.js';
import type { Fields } from '../../fields/field-path.js';
import type { GroupedElement } from '../../fields/mapping.js';
import { AmbiguityError } from '../numbers.js';
import type { RepeatRule } from '../options.js';
import type { Layout, ReadOptions } from '../reading.js';
import { HeldElements } from './held-elements.js';
import type { Named } from './pair-lists.js';

/** In place of the one record that an element is, where it is all that have its id. */
const MERGED = -1;

const sizeOf = (named: Named): number => (Array.isArray(named) ? named : Object.keys(named)).length;

export interface GatherOptions extends ReadOptions {
  /** What a repeated id means with no rule given, unless its records are pairs. */
  usualRule?: RepeatRule;
}

/** Makes one element of all the records that share an id. */
export class Gathering {
  readonly held: HeldElements;
  /** By element, with `keepsFields`: the fields on which its records agree. */
  readonly fields: (Fields | undefined)[] = [];
  /** The valid records that were added. */
  records = 0;
  /** By element: the number of its record. */
  private readonly sources: number[] = [];
  /** The elements that came from a record with several items. */
  private readonly listed: boolean[] = [];
  /** By id: the number of records that came before its last one that did not count. */
  private readonly withdrawn = new Map<string, number>();
  private readonly told = new Set<string>();

  constructor(
    private readonly options: GatherOptions,
    private readonly note: (text: string) => void,
  ) {
    this.held = new HeldElements(options.objective);
  }

  /** Throws a RecordError if the record disagrees with an earlier one, and no rule settles it. */
  add(record: GroupedElement, line: number, layout: Layout): void {
    const { held } = this;
    const { id, weight, payload, fields } = record.element;
    const isPair = layout.holdsPairs === true && held.isNamed(payload) && sizeOf(payload) <= 1;
    const index = held.find(record.group, id);
    if (index === undefined) {
      held.setPayload(held.open(record.group, id, line, weight), payload);
      if (fields) held.fields.set(held.size - 1, fields);
      this.sources.push(this.records);
      this.listed.push(!isPair);
    } else if (!this.options.repeats && isPair && !this.listed[index] && weight === held.weights[index]) {
      this.merge(index, record);
      this.tell(
        'pairs',
        () =>
          `rows that share an id, such as ${describeValue(id)}, are one element; --repeats first or last keeps one row`,
      );
    } else {
      this.settle(index, record, layout, isPair);
    }
    if (this.options.keepsFields) this.keepFields(index ?? held.size - 1, layout);
    this.records++;
  }

  /** Where the last record of an id counts, one that does not match `where` ends those before it. */
  withdraw(id: string | undefined): void {
    const { repeats, usualRule } = this.options;
    if (id !== undefined && (repeats ?? usualRule) === 'last') this.withdrawn.set(id, this.records);
  }

  /** Rows that are pairs add up, so one of them ends no other. */
  isWithdrawn(index: number): boolean {
    const isWhole = this.options.repeats !== undefined || this.listed[index]!;
    return isWhole && this.sources[index]! < (this.withdrawn.get(this.held.ids[index]!) ?? MERGED);
  }

  /** Whether the record with this number, from 0, is part of the element. */
  isPartOf(index: number, record: number): boolean {
    return this.sources[index] === MERGED || this.sources[index] === record;
  }

  private keepFields(index: number, layout: Layout): void {
    if (!this.isPartOf(index, this.records)) return;
    const [earlier = {}, fields] = [this.fields[index], layout.fields?.()];
    const agreed = () => Object.entries(earlier).filter(([name, value]) => isDeepStrictEqual(value, fields?.[name]));
    this.fields[index] = this.sources[index] === MERGED ? Object.fromEntries(agreed()) : fields;
  }

  private settle(index: number, record: GroupedElement, layout: Layout, isPair: boolean): void {
    const { held } = this;
    const { id, weight, payload } = record.element;
    const rule = this.options.repeats ?? (isPair ? undefined : this.options.usualRule);
    if (rule === 'first') return;
    if (rule === 'last') {
      [held.weights[index], this.sources[index]] = [weight, this.records];
      held.setPayload(index, payload);
      held.fields.set(index, record.element.fields);
      if (!this.options.repeats)
        this.tell('last', () => `of records that share an id, such as ${describeValue(id)}, the last counts`);
      return;
    }
    const earlier = held.weights[index]!;
    if (rule === 'merge' && held.isNamed(payload)) {
      this.merge(index, record);
      if (weight !== earlier)
        this.tell('weights', () => `a merged element, such as ${describeValue(id)}, has the largest of its weights`);
      held.weights[index] = Math.max(weight, earlier);
      return;
    }
    if (weight === earlier && this.isSame(payload, held.elementAt(index).payload))
      return this.joinFields(index, record.element);
    throw this.disagreement(index, record, layout);
  }

  private merge(index: number, { element }: GroupedElement): void {
    this.joinFields(index, element);
    this.held.lists.addAll(index, element.payload as Named);
    this.sources[index] = MERGED;
  }

  /** An element has one value of a rule's field, which any one of its records may give. */
  private joinFields(index: number, { id, fields }: Element): void {
    if (!fields) return;
    const joined = { ...this.held.fields.get(index) };
    for (const [name, value] of Object.entries(fields)) {
      joined[name] ??= value;
      if ((value ?? joined[name]) === joined[name]) continue;
      const both = `${describeValue(joined[name])} and ${describeValue(value)}`;
      const advice = 'a rule needs one value for each element, so correct them or give --repeats first or last';
      throw new AmbiguityError(`the id ${describeValue(id)} has the ${describeValue(name)} ${both}; ${advice}`);
    }
    this.held.fields.set(index, joined);
  }

  private isSame(payload: unknown, other: unknown): boolean {
    const unordered = (each: unknown): unknown =>
      Array.isArray(each) && this.held.isNamed(each) ? new Set(each) : each;
    return isDeepStrictEqual(unordered(payload), unordered(other));
  }

  private disagreement(index: number, { element }: GroupedElement, { unit, holdsPairs }: Layout): RecordError {
    const { held } = this;
    const earlier = held.weights[index];
    const how =
      element.weight === earlier
        ? `other ${this.options.objective.field}`
        : `the weight ${earlier}, not ${element.weight}`;
    const advice = [
      held.isNamed(element.payload)
        ? 'choose with --repeats first, last or merge'
        : 'choose with --repeats first or last',
      ...(holdsPairs && element.weight === earlier ? ['if each cell is one name, give --list-separator none'] : []),
    ];
    return new AmbiguityError(
      `the id ${describeValue(element.id)} is also on ${unit} ${held.lines[index]}, with ${how}; ${advice.join('; ')}`,
    );
  }

  /** One example of each kind is enough. */
  private tell(kind: string, text: () => string): void {
    if (!this.told.has(kind)) this.note(text());
    this.told.add(kind);
  }
}
