import type { ItemBytes } from '../../core/objective.js';
import { NameIndex } from '../../objectives/coverage/name-index.js';

/** Past either, the known names are forgotten. */
const MOST_KNOWN = { names: 100_000, bytes: 4_000_000 };
export const MAX_LIST_LENGTH = 1024;

/**
 * Turns a list's bytes into strings. Most names have been seen before, and taking those from a table is several times
 * faster than parsing them, and leaves one string for each name.
 */
class KnownNames {
  private index = new NameIndex();
  /** By their numbers in the index, which count from 1. */
  private names = [''];
  private nameBytes = 0;
  private readonly numbers = new Int32Array(MAX_LIST_LENGTH);

  /** For up to MAX_LIST_LENGTH names in valid UTF-8, whose spans lie in `bytes`. */
  namesIn(list: ItemBytes, bytes: Buffer): string[] {
    if (this.names.length > MOST_KNOWN.names || this.nameBytes > MOST_KNOWN.bytes) {
      [this.index, this.names, this.nameBytes] = [new NameIndex(), [''], 0];
    }
    const { numbers } = this;
    this.index.findAll(list, numbers);
    // Not made to size, since V8 would mark it as having holes, and compile its users for both kinds of list.
    const names: string[] = [];
    for (let at = 0; at < list.count; at++) {
      names.push(this.names[numbers[at]! || this.learn(bytes, list.spans[2 * at]!, list.spans[2 * at + 1]!)]!);
    }
    return names;
  }

  private learn(bytes: Buffer, start: number, end: number): number {
    const name = bytes.toString('utf8', start, end);
    const number = this.names.push(name) - 1;
    this.index.add(name, number);
    this.nameBytes += end - start;
    return number;
  }
}

/** A member's screen, solver and follower all meet the same names. */
export const knownNames = new KnownNames();
