import type { Element } from '../../element.js';
import { roomIn, type Parts } from '../../rules/parts.js';

/** The values that `atLeast` and `atMost` count, numbered. A group is the elements with one value of one field. */
export class Groups {
  readonly names: (readonly [field: string, value: string])[] = [];
  /** By group: how many of it an answer needs, and may have. */
  readonly least: number[] = [];
  readonly most: number[] = [];
  readonly members: number[][] = [];
  /** Element e is in the groups `numbers[starts[e] … starts[e + 1])`. */
  readonly starts: Int32Array;
  readonly numbers: Int32Array;

  constructor({ minimums, limits }: Pick<Parts, 'minimums' | 'limits'>, pool: readonly Element[]) {
    const limitOf = new Map(limits.map((limit) => [limit.field, limit]));
    const known = new Map([...minimums, ...limits].map(({ field }) => [field, new Map<string, number>()]));
    const create = (field: string, value: string, least: number): number => {
      const limit = limitOf.get(field);
      known.get(field)!.set(value, this.count);
      this.least.push(least);
      this.most.push(limit ? roomIn(limit, value) : Infinity);
      this.members.push([]);
      return this.names.push([field, value]) - 1;
    };
    for (const { field, value, count } of minimums) create(field, value, Math.max(0, count));

    const numbers: number[] = [];
    this.starts = new Int32Array(pool.length + 1);
    for (const [index, { fields }] of pool.entries()) {
      for (const [field, values] of known) {
        const value = fields?.[field];
        if (typeof value !== 'string' || !(values.has(value) || limitOf.has(field))) continue;
        const group = values.get(value) ?? create(field, value, 0);
        this.members[group]!.push(index);
        numbers.push(group);
      }
      this.starts[index + 1] = numbers.length;
    }
    this.numbers = Int32Array.from(numbers);
  }

  get count(): number {
    return this.names.length;
  }

  /** How many groups have more elements than room. */
  get limitCount(): number {
    return this.members.filter(({ length }, group) => length > this.most[group]!).length;
  }
}
