import type { Steps, WorkMeter } from '../steps.js';
import type { Matrix } from './matrix.js';

/** The hunt for dominated lines ends after this many steps for each entry of the matrix. */
const MOST_WORK_PER_ENTRY = 100;

/** The elements or the items of a matrix. Each is a line that lists some of the other kind, in `lists`. */
class Lines {
  readonly isGone: Uint8Array;
  /** How many of a line's entries are left. */
  readonly sizes: Int32Array;
  /** A bit for each entry. A line can hold another only if it has all of the other's bits. */
  readonly signatures: Int32Array;
  /** The lines that have lost an entry since they were last looked at. */
  readonly waiting: number[] = [];
  readonly isWaiting: Uint8Array;

  constructor(
    readonly starts: Int32Array,
    readonly lists: Int32Array,
  ) {
    const count = starts.length - 1;
    this.isGone = new Uint8Array(count);
    this.isWaiting = new Uint8Array(count).fill(1);
    this.sizes = new Int32Array(count);
    this.signatures = new Int32Array(count);
    for (let line = 0; line < count; line++) {
      this.sizes[line] = starts[line + 1]! - starts[line]!;
      for (let at = starts[line]!; at < starts[line + 1]!; at++) this.signatures[line]! |= 1 << lists[at]!;
      this.waiting.push(line);
    }
  }

  /** The next line to look at, if any. */
  take(): number | undefined {
    const line = this.waiting.pop();
    if (line !== undefined) this.isWaiting[line] = 0;
    return line;
  }

  drop(line: number, across: Lines): void {
    this.isGone[line] = 1;
    for (let at = this.starts[line]!; at < this.starts[line + 1]!; at++) {
      const entry = this.lists[at]!;
      across.sizes[entry]!--;
      if (across.isGone[entry] || across.isWaiting[entry]) continue;
      across.isWaiting[entry] = 1;
      across.waiting.push(entry);
    }
  }
}

/**
 * Shrinks the problem of covering every item, and keeps its optimum. An item's only coverer is forced. An item goes if
 * covering another always covers it, and an element goes if one that weighs no more has all its items.
 */
export class Reduction {
  private readonly forced: number[] = [];
  private readonly elements: Lines;
  private readonly items: Lines;
  /** By element that has gone: the one that dominated it, or −1. */
  private readonly heirs: Int32Array;

  constructor(
    private readonly matrix: Matrix,
    private readonly meter: WorkMeter,
  ) {
    this.elements = new Lines(matrix.starts, matrix.items);
    this.items = new Lines(matrix.covererStarts, matrix.coverers);
    this.heirs = new Int32Array(matrix.elementCount).fill(-1);
    meter.spent += 4 * matrix.size;
  }

  *run(): Steps {
    const end = this.meter.spent + MOST_WORK_PER_ENTRY * this.matrix.size;
    while (this.meter.spent < end && this.reduceSome()) yield;
  }

  /** Element i of `left` is `kept[i]`. Since every item must be covered, each of its items is worth 1. */
  result(): { forced: number[]; kept: number[]; left: Matrix } {
    const { matrix, elements, items, forced } = this;
    const kept = [...matrix.weights.keys()].filter((element) => !elements.isGone[element]);
    this.meter.spent += 4 * matrix.size;
    const left = matrix.restrict(kept, items.isGone, new Float64Array(matrix.itemCount).fill(1)).matrix;
    return { forced, kept, left };
  }

  /** The positions in `kept` of what stands in for a cover. With the forced elements, it is a cover and weighs no more. */
  heirsOf(cover: readonly number[], kept: readonly number[]): number[] {
    const isHeir = new Uint8Array(this.heirs.length);
    for (let element of cover) {
      while (element >= 0 && this.elements.isGone[element]) element = this.heirs[element]!;
      if (element >= 0) isHeir[element] = 1;
    }
    return [...kept.keys()].filter((position) => isHeir[kept[position]!]);
  }

  /** Returns false at the end. */
  private reduceSome(): boolean {
    const { elements, items, meter } = this;
    while (!meter.shouldPause()) {
      const lines = items.waiting.length > 0 ? items : elements;
      const line = lines.take();
      if (line === undefined) return false;
      if (lines.isGone[line]) continue;
      if (lines === items) this.reduceItem(line);
      else this.reduceElement(line);
    }
    return true;
  }

  private reduceItem(item: number): void {
    const { elements, items } = this;
    const holders = this.holdersOf(item, items, elements);
    for (const holder of holders) items.drop(holder, elements);
    if (items.sizes[item] !== 1) return;
    const only = this.matrix.coverersOf(item).find((element) => !elements.isGone[element])!;
    this.forced.push(only);
    items.drop(item, elements);
    elements.drop(only, items);
  }

  private reduceElement(element: number): void {
    const { elements, items } = this;
    const [heir = -1] = this.holdersOf(element, elements, items, this.matrix.weights);
    if (heir < 0 && elements.sizes[element]! > 0) return;
    this.heirs[element] = heir;
    elements.drop(element, items);
  }

  /** The other lines that have all of this one's entries. With `weights`, only the first that weighs no more. */
  private holdersOf(line: number, lines: Lines, across: Lines, weights?: Float64Array): number[] {
    const { starts, lists, sizes, signatures, isGone } = lines;
    const [start, end] = [starts[line]!, starts[line + 1]!];
    const holders: number[] = [];
    let [rarest, signature] = [-1, 0];
    for (let at = start; at < end; at++) {
      const entry = lists[at]!;
      if (across.isGone[entry]) continue;
      signature |= 1 << entry;
      if (rarest < 0 || across.sizes[entry]! < across.sizes[rarest]!) rarest = entry;
    }
    signatures[line] = signature;
    this.meter.spent += 60 + 4 * (end - start);
    if (rarest < 0) return holders;
    const last = across.starts[rarest + 1]!;
    this.meter.spent += 2 * (last - across.starts[rarest]!);
    for (let next = across.starts[rarest]!; next < last; next++) {
      const other = across.lists[next]!;
      if ((signature & ~signatures[other]!) !== 0 || other === line || isGone[other]) continue;
      if (sizes[other]! < sizes[line]! || (weights && weights[other]! > weights[line]!)) continue;
      let at = start;
      for (; at < end; at++) {
        const entry = lists[at]!;
        if (across.isGone[entry]) continue;
        this.meter.spent += 20;
        if (!(weights ? this.matrix.covers(other, entry) : this.matrix.covers(entry, other))) break;
      }
      if (at === end && holders.push(other) && weights) break;
    }
    return holders;
  }
}
