import type { Screen } from '../../core/state/types.js';
import type { Decoded } from '../../records/messages/message-decoder.js';
import type { ReadPurpose } from '../monitor.js';
import { Pacer, sleep } from '../runtime/clock.js';
import type { Context } from '../runtime/context.js';
import { schemaAction } from '../screen/schema-wait.js';
import { BYTES_BETWEEN_CLOCK_READS, SCREEN_SLICE_MS } from '../screen/session.js';
import type { Batch, Reader, RecordCursor } from '../topics/log.js';
import type { LiveScreen } from './live-screen.js';

const READ_WAIT_MS = 500;
/** Under a backlog, live input gets this long for each batch that is read again. */
const GIVE_WAY = { ms: 1000, checkMs: 50 };

export const TAKES_NOTHING: Screen = { mayStore: () => false, turnsDownItems: () => true };

/** A record is fetched by itself if the next one that is wanted is this many offsets further on. */
const FAR = 1000;

/** The first offset from this one on that has to be read. */
export type Skip = (offset: number) => number;

export interface Rereading {
  readonly purpose: ReadPurpose;
  readonly decoder: { decode(records: RecordCursor): Decoded };
  readonly skip?: Skip;
  /** The first offset that is not to be read. It may move. */
  end(): number;
  /** Gets each record, while the batch's cursor rests on it. */
  see(decoded: Decoded, batch: Batch): void;
}

/** Reads input that has been screened already, in slices between which live input goes on. */
export class Rereader {
  private readonly reader: Reader;
  private readonly pacer: Pacer;

  constructor(
    private readonly context: Context,
    private readonly live: LiveScreen,
    private readonly signal: AbortSignal,
  ) {
    this.reader = context.log.createReader();
    this.pacer = new Pacer(context.clock, SCREEN_SLICE_MS);
  }

  async read(partition: number, from: number, reading: Rereading): Promise<void> {
    for (let offset = from; offset < reading.end();) {
      await this.giveWay();
      offset = await this.readBatch(partition, offset, reading);
    }
  }

  /** Reads one batch from this offset, and returns the next offset. */
  async readBatch(partition: number, from: number, reading: Rereading): Promise<number> {
    const { context, reader, signal } = this;
    const { skip } = reading;
    const offset = skip?.(from) ?? from;
    if (offset >= reading.end()) return offset;
    const isLone = skip !== undefined && skip(offset + 1) > offset + FAR;
    const [batch] = await context.retrier.run('review the input', signal, () =>
      reader.read([{ topic: context.topics.input.name, partition, offset, isLone }], READ_WAIT_MS, signal),
    );
    signal.throwIfAborted();
    if (batch) context.events.emit('read', reading.purpose, batch.bytes);
    if (!batch?.records.next()) return batch?.nextOffset ?? offset;
    for (let stop = this.readSome(batch, reading); stop !== 'batch'; stop = this.readSome(batch, reading)) {
      if (stop === 'end') return batch.records.offset;
      await (stop === 'break' ? this.pacer.pause() : context.retrier.run(schemaAction(batch), signal, stop));
      signal.throwIfAborted();
    }
    return batch.nextOffset;
  }

  async giveWay(): Promise<void> {
    const { context, live, signal } = this;
    for (let waited = 0; live.isBehind && waited < GIVE_WAY.ms && !signal.aborted; waited += GIVE_WAY.checkMs) {
      await sleep(context.clock, GIVE_WAY.checkMs, signal);
    }
  }

  close(): Promise<void> {
    return this.reader.close();
  }

  /** Reads on from the record that the cursor rests on. A function that it returns loads a schema. */
  private readSome(batch: Batch, reading: Rereading): 'batch' | 'end' | 'break' | (() => Promise<void>) {
    const { records } = batch;
    const [end, { skip }] = [reading.end(), reading];
    for (let bytes = 0; ;) {
      if (records.offset >= end) return 'end';
      if (!skip || skip(records.offset) === records.offset) {
        const decoded = reading.decoder.decode(records);
        if (decoded.kind === 'needs-schema') return decoded.load;
        reading.see(decoded, batch);
      }
      bytes += records.valueLength + 2;
      if (!records.next()) return 'batch';
      if (bytes < BYTES_BETWEEN_CLOCK_READS) continue;
      if (this.pacer.due) return 'break';
      bytes = 0;
    }
  }
}
