import { UsageError } from '../../../core/errors.js';
import { checkRoomFor } from '../../../core/memory/watch.js';

/** A Map holds little more. */
const MAX_HELD_NAMES = 16_000_000;
const CHUNK_BITS = 16;
const CHUNK = 1 << CHUNK_BITS;

/** Distinct names, or each with its amount. */
export type Named = string[] | Record<string, number>;

export function checkHeld(count: number, what: string): void {
  checkRoomFor('the file, which has to be held,');
  if (count < MAX_HELD_NAMES) return;
  throw new UsageError(`the file has to be held, and has over ${MAX_HELD_NAMES.toLocaleString('en-US')} ${what}`);
}

/**
 * A growing list of names for each owner, in 8 bytes an entry. Each name is held once, and each entry points to its
 * owner's one before. Entries count from 1.
 */
export class PairLists {
  private readonly codes = new Map<string, number>();
  private readonly names: string[] = [];
  /** By chunk: each entry's code, and the entry before it. */
  private readonly entries: Int32Array[] = [];
  /** By chunk, where there are any. 0 stands for a name that is only listed. */
  private readonly amounts: (Float64Array | undefined)[] = [];
  private readonly latest: number[] = [];
  private count = 0;

  /** Owners are numbered densely from 0, and each starts with this. */
  clear(owner: number): void {
    this.latest[owner] = 0;
  }

  /** Amounts of one name add up. Without one, a name counts once however often it is added. */
  add(owner: number, name: string, amount?: number): void {
    if (amount === 0) return;
    const entry = ++this.count;
    const chunk = entry >>> CHUNK_BITS;
    const at = entry & (CHUNK - 1);
    const entries = (this.entries[chunk] ??= new Int32Array(2 * CHUNK));
    entries[2 * at] = this.codes.get(name) ?? this.newCode(name);
    entries[2 * at + 1] = this.latest[owner]!;
    this.latest[owner] = entry;
    if (amount !== undefined) (this.amounts[chunk] ??= new Float64Array(CHUNK))[at] = amount;
  }

  addAll(owner: number, named: Named): void {
    if (Array.isArray(named)) for (const name of named) this.add(owner, name);
    else for (const [name, amount] of Object.entries(named)) this.add(owner, name, amount);
  }

  /** In order of arrival. A list may repeat a name, which an objective counts once. */
  of(owner: number): Named {
    const names: string[] = [];
    const amounts: number[] = [];
    for (let entry = this.latest[owner]!; entry !== 0;) {
      const chunk = entry >>> CHUNK_BITS;
      const at = entry & (CHUNK - 1);
      names.push(this.names[this.entries[chunk]![2 * at]!]!);
      amounts.push(this.amounts[chunk]?.[at] ?? 0);
      entry = this.entries[chunk]![2 * at + 1]!;
    }
    names.reverse();
    if (!amounts.some(Boolean)) return names;
    const sums = new Map<string, number>();
    amounts.reverse().forEach((amount, at) => sums.set(names[at]!, (sums.get(names[at]!) ?? 0) + amount));
    for (const name of new Set(names.filter((_, at) => amounts[at] === 0))) sums.set(name, sums.get(name)! + 1);
    return Object.fromEntries(sums);
  }

  private newCode(name: string): number {
    checkHeld(this.names.length, 'distinct items');
    this.codes.set(name, this.names.length);
    return this.names.push(name) - 1;
  }
}
