import type { Header, LogRecord, RecordCursor } from '../../service/topics/log.js';
import { CorruptBatchError } from './format.js';

/** The unpacked records of one batch, which lie in `bytes` from `start` to `end`. */
export interface RecordRun {
  readonly bytes: Buffer;
  readonly start: number;
  readonly end: number;
  readonly baseOffset: number;
  readonly baseTimestamp: number;
  /** The broker set the time, so the records' own deltas don't count. */
  readonly appendTime: boolean;
}

const NO_BYTES = Buffer.alloc(0);

/** Walks runs in place. It throws on a malformed record, so a run is checked with `checkRun` before it is handed out. */
export class RunCursor implements RecordCursor {
  offset = -1;
  bytes: Buffer = NO_BYTES;
  keyStart = 0;
  keyLength = -1;
  valueStart = 0;
  valueLength = -1;
  headerCount = 0;

  private runIndex = -1;
  private baseOffset = 0;
  private runEnd = 0;
  private at = 0;
  private recordEnd = 0;
  private timestampStart = 0;
  private headersStart = 0;

  /** A fetch returns whole batches, so records before `firstOffset` are passed over. */
  constructor(
    private readonly runs: readonly RecordRun[],
    private readonly firstOffset: number,
  ) {}

  next(): boolean {
    do {
      while (this.recordEnd >= this.runEnd) {
        const run = this.runs[this.runIndex + 1];
        if (!run) return false;
        this.runIndex++;
        this.bytes = run.bytes;
        this.baseOffset = run.baseOffset;
        this.recordEnd = run.start;
        this.runEnd = run.end;
      }
      this.readRecord();
    } while (this.offset < this.firstOffset);
    return true;
  }

  get timestamp(): number {
    const run = this.runs[this.runIndex]!;
    return run.appendTime ? run.baseTimestamp : run.baseTimestamp + this.timestampDelta();
  }

  record(): LogRecord {
    const headers: Header[] = [];
    this.at = this.headersStart;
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
    this.at = this.headersStart;
    for (let left = this.headerCount; left > 0; left--) {
      const keyLength = this.skipField();
      const matches = keyLength === key.length && key.compare(this.bytes, this.at - keyLength, this.at) === 0;
      const valueLength = this.skipField();
      if (matches) found = valueLength < 0 ? null : this.bytes.subarray(this.at - valueLength, this.at);
    }
    return found;
  }

  /** The current record's headers, which `next` leaves unread, must fill the rest of it. */
  checkHeaders(): void {
    if (this.headerCount < 0) throw malformed();
    for (let left = this.headerCount; left > 0; left--) {
      if (this.skipField() < 0) throw malformed();
      this.skipField();
    }
    if (this.at !== this.recordEnd) throw malformed();
  }

  private readRecord(): void {
    this.at = this.recordEnd;
    const length = this.readVarint();
    this.recordEnd = this.at + length;
    if (length <= 0 || this.recordEnd > this.runEnd) throw malformed();

    this.timestampStart = ++this.at;
    while (this.bytes[this.at++]! >= 0x80) if (this.at - this.timestampStart >= 10) throw malformed();
    this.offset = this.baseOffset + this.readVarint();
    this.keyLength = this.skipField();
    this.keyStart = this.keyLength < 0 ? this.at : this.at - this.keyLength;
    this.valueLength = this.skipField();
    this.valueStart = this.valueLength < 0 ? this.at : this.at - this.valueLength;
    this.headerCount = this.readVarint();
    this.headersStart = this.at;
  }

  /** Steps over a length and that many bytes, and returns the length. */
  private skipField(): number {
    const length = this.readVarint();
    if (length > 0) this.at += length;
    if (length < -1 || this.at > this.recordEnd) throw malformed();
    return length;
  }

  private readVarint(): number {
    let byte = this.bytes[this.at++]!;
    let value = byte & 0x7f;
    for (let shift = 7; byte >= 0x80; shift += 7) {
      if (shift > 28) throw malformed();
      byte = this.bytes[this.at++]!;
      value |= (byte & 0x7f) << shift;
    }
    return (value >>> 1) ^ -(value & 1);
  }

  private timestampDelta(): number {
    let value = 0;
    for (let at = this.timestampStart, scale = 1; ; at++, scale *= 0x80) {
      const byte = this.bytes[at]!;
      value += (byte & 0x7f) * scale;
      if (byte < 0x80) return value % 2 === 0 ? value / 2 : -(value + 1) / 2;
    }
  }

  private copy(start: number, length: number): Buffer | null {
    return length < 0 ? null : Buffer.from(this.bytes.subarray(start, start + length));
  }
}

/** Throws unless the run holds `count` well-formed records, with rising offsets up to `lastOffset`. */
export function checkRun(run: RecordRun, count: number, lastOffset: number): void {
  const cursor = new RunCursor([run], -Infinity);
  let previous = run.baseOffset - 1;
  let found = 0;
  while (cursor.next()) {
    cursor.checkHeaders();
    if (cursor.offset <= previous || cursor.offset > lastOffset) throw malformed();
    previous = cursor.offset;
    found++;
  }
  if (found !== count) throw new CorruptBatchError(`it declares ${count} records and holds ${found}`);
}

function malformed(): CorruptBatchError {
  return new CorruptBatchError('one of its records is malformed');
}
