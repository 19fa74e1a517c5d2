import { Wire } from '../../records/messages/protobuf/scalars.js';
import type { Header, LogRecord, RecordCursor } from '../../service/topics/log.js';
import { CorruptBatchError } from './format.js';
import { afterField, afterHeaders, afterVarint, malformed, varintAt } from './varints.js';

/** The unpacked records of one batch. */
export interface RecordRun {
  readonly bytes: Buffer;
  readonly baseOffset: number;
  readonly baseTimestamp: bigint;
  /** The broker set the time, so the records' own deltas don't count. */
  readonly appendTime: boolean;
}

const NO_BYTES = Buffer.alloc(0);

/** Throws unless the run holds `count` well-formed records, whose offsets rise up to `lastOffset`. */
export function checkRun(run: RecordRun, count: number, lastOffset: number): void {
  const cursor = new RunCursor([run], -Infinity);
  let found = 0;
  for (let previous = run.baseOffset - 1; cursor.next(); previous = cursor.offset, found++) {
    if (cursor.offset <= previous || cursor.offset > lastOffset) throw malformed();
  }
  if (found !== count) throw new CorruptBatchError(`it declares ${count} records and holds ${found}`);
}

/** Walks runs in place. It throws at a malformed record, so a reader is given only runs that have been checked. */
export class RunCursor implements RecordCursor {
  bytes: Buffer = NO_BYTES;
  offset = -1;
  keyStart = 0;
  keyLength = -1;
  valueStart = 0;
  valueLength = -1;
  headerCount = 0;

  private run!: RecordRun;
  private nextRun = 0;
  private timestampStart = 0;
  private recordEnd = 0;
  /** Within the headers. */
  private at = 0;

  /** A fetch returns whole batches, so records before `firstOffset` are passed over. */
  constructor(
    private readonly runs: readonly RecordRun[],
    private readonly firstOffset: number,
  ) {}

  next(): boolean {
    do {
      while (this.recordEnd >= this.bytes.length) {
        if (this.nextRun === this.runs.length) return false;
        this.run = this.runs[this.nextRun++]!;
        this.bytes = this.run.bytes;
        this.recordEnd = 0;
      }
      this.readRecord();
    } while (this.offset < this.firstOffset);
    return true;
  }

  get timestamp(): number {
    const { appendTime, baseTimestamp } = this.run;
    if (appendTime) return Number(baseTimestamp);
    // Kafka writes its numbers as Protobuf does.
    const delta = new Wire(this.bytes, this.timestampStart, this.bytes.length).zigzag();
    // Beside a time in nanoseconds, a proper one is the difference of two huge numbers.
    return Number(BigInt.asIntN(64, baseTimestamp + BigInt(delta)));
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

  /** A record is its length, attributes, time, offset, key, value and headers. */
  private readRecord(): void {
    const { bytes, recordEnd: start } = this;
    const length = varintAt(bytes, start);
    let at = afterVarint(bytes, start);
    if (length <= 0 || length > bytes.length - at) throw malformed();
    const end = (this.recordEnd = at + length);
    this.timestampStart = at + 1;
    at = afterVarint(bytes, this.timestampStart);
    this.offset = this.run.baseOffset + varintAt(bytes, at);
    at = afterVarint(bytes, at);
    this.keyLength = varintAt(bytes, at);
    this.keyStart = afterVarint(bytes, at);
    at = afterField(this.keyStart, this.keyLength, end);
    this.valueLength = varintAt(bytes, at);
    this.valueStart = afterVarint(bytes, at);
    at = afterField(this.valueStart, this.valueLength, end);
    this.headerCount = varintAt(bytes, at);
    if (afterHeaders(bytes, afterVarint(bytes, at), this.headerCount, end) !== end) throw malformed();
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

  private copy(start: number, length: number): Buffer | null {
    return length < 0 ? null : Buffer.from(this.bytes.subarray(start, start + length));
  }
}
