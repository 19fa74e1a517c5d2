import { randomUUID } from 'node:crypto';
import { closeSync, openSync, readSync, unlinkSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** A block's place in the file, or else the block. */
export type StoredBlock = number | Int32Array;

/** Keeps blocks of numbers in a temporary file, and in memory where there is no room for one. */
export class BlockStore {
  private file: number | undefined;
  private size = 0;
  private isFull = false;

  put(block: Int32Array): StoredBlock {
    try {
      if (!this.isFull && writeSync(this.open(), block, 0, block.byteLength, this.size) === block.byteLength) {
        this.size += block.byteLength;
        return this.size - block.byteLength;
      }
    } catch (error) {
      if ((error as NodeJS.ErrnoException).syscall === undefined) throw error;
    }
    this.isFull = true;
    return block.slice();
  }

  /** The block, which may be read into `scratch`. */
  get(block: StoredBlock, scratch: Int32Array): Int32Array {
    if (typeof block !== 'number') return block;
    readSync(this.file!, scratch, 0, scratch.byteLength, block);
    return scratch;
  }

  close(): void {
    if (this.file !== undefined) closeSync(this.file);
    this.file = undefined;
  }

  private open(): number {
    if (this.file !== undefined) return this.file;
    const path = join(tmpdir(), `streamcover-${randomUUID()}`);
    this.file = openSync(path, 'wx+', 0o600);
    // With no name, it goes when it is closed, however the process ends.
    unlinkSync(path);
    return this.file;
  }
}
