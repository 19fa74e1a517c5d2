import { processGauge } from '../../core/memory/watch.js';
import type { ItemBytes } from '../../core/objective.js';
import { NameIndex } from '../../objectives/coverage/name-index.js';

/** Notes are worth less than stored elements, so the tally stops early where memory is scarce. */
const MOST_MEMORY = 0.4;
const NAMES_BETWEEN_LOOKS = 4096;

/** How much the input has of each item, for up to a limit of distinct items. Codes count from 1. */
export class ItemTally {
  /** True once an item had to be left out. */
  isFull = false;
  /** The listed items that the input has not had yet. */
  unseenListed: number;
  readonly names = [''];
  readonly supply = [0];
  private readonly index = new NameIndex();
  private readonly byGroup = new Map<string, Set<number>>();
  private groupEntries = 0;
  private codes = new Int32Array(256);

  /** The `listed` items get the first codes, and do not count against the limit. */
  constructor(
    private readonly listed: readonly string[],
    private readonly limit: number,
    private readonly isGrouped: boolean,
  ) {
    for (const name of listed) this.enter(name);
    this.unseenListed = listed.length;
  }

  /** 0 for an item that is not known. */
  codeOf(name: string): number {
    return this.index.find(name);
  }

  isListed(code: number): boolean {
    return code <= this.listed.length;
  }

  add(group: string, name: string, amount: number): void {
    const code = this.index.find(name) || (this.hasRoom() ? this.enter(name) : 0);
    if (code !== 0) this.count(group, code, amount);
  }

  addBytes(group: string, items: ItemBytes): void {
    if (items.count > this.codes.length) this.codes = new Int32Array(2 * items.count);
    const { codes } = this;
    const { bytes, spans, count } = items;
    this.index.findAll(items, codes);
    for (let at = 0; at < count; at++) {
      if (codes[at] !== 0) this.count(group, codes[at]!, 1);
      else if (this.hasRoom())
        this.add(group, Buffer.from(bytes.subarray(spans[2 * at], spans[2 * at + 1])).toString(), 1);
    }
  }

  /** The items that a group has some of. */
  namesIn(group: string): string[] {
    if (!this.isGrouped) return this.names.filter((_, code) => this.supply[code]! > 0);
    return [...(this.byGroup.get(group)?.keys() ?? [])].map((code) => this.names[code]!);
  }

  private hasRoom(): boolean {
    this.isFull ||= this.names.length - this.listed.length > this.limit;
    this.isFull ||= this.names.length % NAMES_BETWEEN_LOOKS === 0 && !processGauge().isBelow(MOST_MEMORY);
    return !this.isFull;
  }

  private enter(name: string): number {
    // A piece of a line would keep the whole line in memory, and a copy does not.
    const copy = ` ${name}`.slice(1);
    this.index.add(copy, this.names.length);
    this.supply.push(0);
    return this.names.push(copy) - 1;
  }

  private count(group: string, code: number, amount: number): void {
    if (this.supply[code] === 0 && this.isListed(code)) this.unseenListed--;
    this.supply[code]! += amount;
    if (!this.isGrouped) return;
    if (!this.byGroup.has(group)) this.byGroup.set(group, new Set());
    const codes = this.byGroup.get(group)!;
    if (codes.has(code)) return;
    this.isFull ||= ++this.groupEntries > this.limit;
    if (!this.isFull) codes.add(code);
  }
}
