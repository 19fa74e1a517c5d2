import { readElement, type Element } from '../../../core/element.js';
import type { Objective } from '../../../core/objective.js';
import { holdsNames, payloadKindOf } from '../../../core/payload-kind.js';
import { isFields } from '../../fields/field-path.js';
import { checkHeld, PairLists, type Named } from './pair-lists.js';

/** Elements whose parts lie anywhere in a file, numbered from 0 in order of first appearance. */
export class HeldElements {
  readonly ids: string[] = [];
  readonly weights: number[] = [];
  /** What the rules read, where they read anything. */
  readonly fields = new Map<number, Element['fields']>();
  /** Where each one starts. */
  readonly lines: number[] = [];
  readonly lists = new PairLists();
  private readonly groups: string[] = [];
  private readonly byGroup = new Map<string, Map<string, number>>();
  /** Payloads that are not names. */
  private readonly others = new Map<number, unknown>();

  constructor(private readonly objective: Objective) {}

  get size(): number {
    return this.ids.length;
  }

  find(group: string, id: string): number | undefined {
    return this.byGroup.get(group)?.get(id);
  }

  /** The number of a new element with nothing in it. */
  open(group: string, id: string, line: number, weight = 1): number {
    const index = this.size;
    checkHeld(index, 'distinct ids');
    if (!this.byGroup.has(group)) this.byGroup.set(group, new Map());
    this.byGroup.get(group)!.set(id, index);
    this.ids.push(id);
    this.groups.push(group);
    this.weights.push(weight);
    this.lines.push(line);
    this.lists.clear(index);
    return index;
  }

  groupOf(index: number): string {
    return this.groups[index]!;
  }

  /** True for a payload that can be merged with another. */
  isNamed(payload: unknown): payload is Named {
    const kind = payloadKindOf(this.objective);
    if (kind === 'features') return isFields(payload);
    if (!holdsNames(kind)) return false;
    if (Array.isArray(payload)) return payload.every((name) => typeof name === 'string');
    return isFields(payload) && Object.values(payload).every((amount) => typeof amount === 'number');
  }

  setPayload(index: number, payload: unknown): void {
    this.lists.clear(index);
    this.others.delete(index);
    if (this.isNamed(payload)) this.lists.addAll(index, payload);
    else this.others.set(index, payload);
  }

  private payloadOf(index: number): unknown {
    if (this.others.has(index)) return this.others.get(index);
    const named = this.lists.of(index);
    return payloadKindOf(this.objective) === 'features' && Array.isArray(named) ? {} : named;
  }

  /** Throws a RecordError if the parts do not make an element. */
  elementAt(index: number): Element {
    const element = readElement(this.objective, this.ids[index], this.weights[index], this.payloadOf(index));
    const fields = this.fields.get(index);
    return fields ? { ...element, fields } : element;
  }
}
