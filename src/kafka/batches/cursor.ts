import type { Header, LogRecord, RecordCursor } from '../../service/topics/log.js';
import { afterVarint, ENTRIES_PER_RECORD, ENTRY, varintAt } from './run-index.js';

/** The unpacked records of one batch. */
export interface RecordRun {
  readonly bytes: Buffer;
  /** What `indexRun` found in them. */
  readonly index: Int32Array;
  readonly baseOffset: number;
  /** A bigint if a number would round it. */
  readonly baseTimestamp: number | bigint;
  /** The broker set the time, so the records' own deltas don't count. */
  readonly appendTime: boolean;
}

const NO_BYTES = Buffer.alloc(0);
const NO_INDEX = new Int32Array(0);

/** Walks runs in place. */
export class RunCursor implements RecordCursor {
  bytes: Buffer = NO_BYTES;
  keyStart = 0;
  keyLength = -1;
  valueStart = 0;
  valueLength = -1;
  headerCount = 0;

  private runNumber = -1;
  private index: Int32Array = NO_INDEX;
  /** The current record's first entry in the index. */
  private first = 0;
  /** Within the headers. */
  private at = 0;

  /** A fetch returns whole batches, so records before `firstOffset` are passed over. */
  constructor(
    private readonly runs: readonly RecordRun[],
    private readonly firstOffset: number,
  ) {}

  next(): boolean {
    if (this.first + ENTRIES_PER_RECORD < this.index.length) this.first += ENTRIES_PER_RECORD;
    else if (!this.enterNextRun()) return false;
    const { index, first } = this;
    this.keyStart = index[first + ENTRY.keyStart]!;
    this.keyLength = index[first + ENTRY.keyLength]!;
    this.valueStart = index[first + ENTRY.valueStart]!;
    this.valueLength = index[first + ENTRY.valueLength]!;
    this.headerCount = index[first + ENTRY.headerCount]!;
    return true;
  }

  get offset(): number {
    return this.index === NO_INDEX ? -1 : this.run.baseOffset + this.index[this.first + ENTRY.offsetDelta]!;
  }

  get timestamp(): number {
    const { appendTime, baseTimestamp } = this.run;
    if (appendTime) return Number(baseTimestamp);
    const delta = this.timestampDelta();
    if (typeof baseTimestamp === 'number' && typeof delta === 'number') return baseTimestamp + delta;
    // Beside a time in nanoseconds, a proper one is the difference of two huge numbers.
    return Number(BigInt.asIntN(64, BigInt(baseTimestamp) + BigInt(delta)));
  }

  record(): LogRecord {
    const headers: Header[] = [];
    this.goToHeaders();
    for (let left = this.headerCount; left > 0; left--) {
      const keyLength = this.skipField();
      const key = this.bytes.toString('utf8', this.at - keyLength, this.at);
      const valueLength = this.skipField();
      headers.push({ key, value: this.copy(this.at - valueLength, valueLength) });
    }
    return {
      offset: this.offset,
      timestamp: this.timestamp,
      key: this.copy(this.keyStart, this.keyLength),
      value: this.copy(this.valueStart, this.valueLength),
      headers,
    };
  }

  header(key: Buffer): Buffer | null | undefined {
    let found: Buffer | null | undefined;
    this.goToHeaders();
    for (let left = this.headerCount; left > 0; left--) {
      const keyLength = this.skipField();
      const matches = keyLength === key.length && key.compare(this.bytes, this.at - keyLength, this.at) === 0;
      const valueLength = this.skipField();
      if (matches) found = valueLength < 0 ? null : this.bytes.subarray(this.at - valueLength, this.at);
    }
    return found;
  }

  private get run(): RecordRun {
    return this.runs[this.runNumber]!;
  }

  /** Moves to the first wanted record of the runs that are left. */
  private enterNextRun(): boolean {
    for (let number = this.runNumber + 1; number < this.runs.length; number++) {
      const { bytes, index, baseOffset } = this.runs[number]!;
      for (let first = 0; first < index.length; first += ENTRIES_PER_RECORD) {
        if (baseOffset + index[first + ENTRY.offsetDelta]! < this.firstOffset) continue;
        this.runNumber = number;
        this.bytes = bytes;
        this.index = index;
        this.first = first;
        return true;
      }
    }
    return false;
  }

  private goToHeaders(): void {
    this.at = afterVarint(this.bytes, this.valueStart + Math.max(0, this.valueLength));
  }

  /** Steps over a length and that many bytes, and returns the length. */
  private skipField(): number {
    const length = varintAt(this.bytes, this.at);
    this.at = afterVarint(this.bytes, this.at) + Math.max(0, length);
    return length;
  }

  private timestampDelta(): number | bigint {
    const start = this.index[this.first + ENTRY.timestampStart]!;
    let value = 0;
    for (let at = start, scale = 1; scale < 2 ** 49; at++, scale *= 0x80) {
      const byte = this.bytes[at]!;
      value += (byte & 0x7f) * scale;
      if (byte < 0x80) return value % 2 === 0 ? value / 2 : -(value + 1) / 2;
    }
    const bytes = this.bytes.subarray(start, afterVarint(this.bytes, start));
    const long = bytes.reduceRight((high, byte) => (high << 7n) | BigInt(byte & 0x7f), 0n);
    return (long >> 1n) ^ -(long & 1n);
  }

  private copy(start: number, length: number): Buffer | null {
    return length < 0 ? null : Buffer.from(this.bytes.subarray(start, start + length));
  }
}
