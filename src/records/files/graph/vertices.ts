import { withRoom } from '../../../objectives/slots.js';

/** Whole numbers below this are looked up by their value, in a table of at most 96 MiB. */
const TABLE_SIZE = 2 ** 24;
const WHOLE = /^(?:0|[1-9]\d{0,8})$/;

/** A vertex's name. A number stands for its digits. */
export type Label = string | number;

/** Numbers the vertices from 0, in order of first appearance. */
export class Vertices {
  readonly names: string[] = [];
  /** By vertex: where it was first seen. */
  lines = new Float64Array(0);
  /** One more than the vertex, or 0. */
  private byValue = new Int32Array(0);
  private readonly byName = new Map<string, number>();

  get count(): number {
    return this.names.length;
  }

  /** −1 for a new label. */
  find(label: Label): number {
    const key = keyOf(label);
    if (typeof key === 'string') return this.byName.get(key) ?? -1;
    return key < this.byValue.length ? this.byValue[key]! - 1 : -1;
  }

  add(label: Label, line: number): number {
    const key = keyOf(label);
    const vertex = this.names.push(String(label)) - 1;
    if (typeof key === 'string') this.byName.set(key, vertex);
    else (this.byValue = withRoom(this.byValue, key + 1))[key] = vertex + 1;
    (this.lines = withRoom(this.lines, vertex + 1))[vertex] = line;
    return vertex;
  }
}

function keyOf(label: Label): Label {
  const value = typeof label === 'number' ? label : WHOLE.test(label) ? Number(label) : Infinity;
  return value < TABLE_SIZE ? value : String(label);
}
