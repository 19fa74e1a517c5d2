import { setTimeout as sleep } from 'node:timers/promises';
import { StreamcoverError } from '../../core/errors.js';
import { systemClock } from '../../service/runtime/clock.js';
import type { Log, OutgoingRecord } from '../../service/topics/log.js';
import type { Logger } from '../../service/runtime/logger.js';
import { Retrier } from '../../service/runtime/retrier.js';

const MAX_BATCH_RECORDS = 5000;
const BATCHES_A_SECOND = 20;
const MAX_OUTAGE_MS = 60_000;

/** Sends records in order and in batches, at no more than a given rate. */
export class Outbox {
  sent = 0;
  private waiting: OutgoingRecord[] = [];
  /** When the rate allows the next batch. */
  private dueAt = 0;
  private readonly retrier: Retrier;

  constructor(
    private readonly log: Log,
    logger: Logger,
    private readonly rate = Infinity,
    private readonly onSent: () => void,
  ) {
    this.retrier = new Retrier(systemClock, logger);
  }

  add(record: OutgoingRecord): void {
    this.waiting.push(record);
  }

  /** Resolves once the broker has acknowledged all that was added. */
  async drain(): Promise<void> {
    const records = this.waiting;
    this.waiting = [];
    const size = Math.min(MAX_BATCH_RECORDS, Math.ceil(this.rate / BATCHES_A_SECOND));
    for (let start = 0; start < records.length; start += size) {
      const batch = records.slice(start, start + size);
      const now = performance.now();
      if (this.dueAt > now) await sleep(this.dueAt - now);
      this.dueAt = Math.max(this.dueAt, now) + (1000 * batch.length) / this.rate;
      await this.send(batch);
      this.sent += batch.length;
      this.onSent();
    }
  }

  /** A batch that is sent twice does no harm, since redelivery changes no set. */
  private async send(batch: readonly OutgoingRecord[]): Promise<void> {
    const patience = new AbortController();
    const giveUp = (): void => patience.abort(new StreamcoverError(this.retrier.outage ?? 'the brokers do not answer'));
    const timer = setTimeout(giveUp, MAX_OUTAGE_MS);
    try {
      await this.retrier.run('send records', patience.signal, () => this.log.append(batch));
    } finally {
      clearTimeout(timer);
    }
  }
}
