import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Batch, Position, Reader } from '../service/topics/log.js';
import { placeKey } from './apis.js';
import type { PartitionDecoder } from './batches/decode.js';
import { loadCodecs } from './batches/unpack.js';
import type { Cluster } from './cluster.js';
import { closedError, TransientError } from './errors.js';
import { Fetcher, type Outcome } from './fetcher.js';
import type { ConfigOf, EmptyStretch } from './hidden-tail.js';

/** One read unpacks about this much, however well the topic compresses. */
const READ_BUDGET_BYTES = 8 * 1024 * 1024;
/** How long a partition may be without a working leader before the caller is told. */
const LEADER_PATIENCE_MS = 5000;
/** While one broker is late, the others are polled for this long at a time. */
const OVERTIME_POLL_MS = 500;

/** Reads committed records from any positions. On a backlog it fetches ahead while the caller works. */
export class KafkaReader implements Reader {
  private readonly fetcher: Fetcher;
  /** What the latest read asked for, moved on by what it returned. All the maps are keyed by `placeKey`. */
  private wanted = new Map<string, Position>();
  private readonly ready = new Map<string, PartitionDecoder | EmptyStretch>();
  private readonly failingSince = new Map<string, number>();
  private readonly foundEmpty = new Set<string>();
  private failure?: { position: Position; error: Error };
  private wake = () => {};

  constructor(cluster: Cluster, configOf: ConfigOf) {
    this.fetcher = new Fetcher(cluster, configOf, (outcomes) => {
      for (const outcome of outcomes) this.receive(outcome);
      this.wake();
    });
  }

  async read(positions: readonly Position[], maxWaitMs: number, signal?: AbortSignal): Promise<Batch[]> {
    await loadCodecs();
    const deadline = performance.now() + maxWaitMs;
    this.want(positions);

    for (let waited = false; !signal?.aborted; waited = true) {
      if (this.fetcher.closed) throw closedError();
      this.throwFailure();
      const batches = this.take();
      if (batches.length > 0) {
        if (!positions[0]!.isLone) await this.fetchAhead(batches);
        return batches;
      }
      if (this.ready.size > 0) continue;

      const left = Math.ceil(deadline - performance.now());
      const unanswered = positions.filter(
        (position) => !this.foundEmpty.has(placeKey(position)) && !this.fetcher.isPolling(position, deadline + 1),
      );
      if (left <= 0 && unanswered.length === 0 && waited) break;
      if (left > 0) this.fetcher.request(positions, left);
      else if (left > -OVERTIME_POLL_MS) this.fetcher.request(unanswered, 0);
      else this.fetcher.request(positions, OVERTIME_POLL_MS);
      await this.sleep(left > 0 || unanswered.length === 0 ? left : OVERTIME_POLL_MS, signal);
    }
    return [];
  }

  close(): Promise<void> {
    this.fetcher.close();
    return Promise.resolve();
  }

  private want(positions: readonly Position[]): void {
    this.wanted = new Map(positions.map((position) => [placeKey(position), position]));
    this.foundEmpty.clear();
    for (const [key, { offset }] of this.ready) if (this.wanted.get(key)?.offset !== offset) this.ready.delete(key);
    for (const key of this.failingSince.keys()) if (!this.wanted.has(key)) this.failingSince.delete(key);
    if (this.failure && !this.isWanted(this.failure.position)) this.failure = undefined;
  }

  private receive({ position, decoder, error }: Outcome): void {
    const key = placeKey(position);
    if (!this.isWanted(position)) return;
    if (error instanceof TransientError) {
      const since = this.failingSince.get(key) ?? performance.now();
      this.failingSince.set(key, since);
      if (performance.now() - since < LEADER_PATIENCE_MS) return;
    }
    this.failingSince.delete(key);
    if (error) this.failure = { position, error };
    else if (decoder) this.ready.set(key, decoder);
    else this.foundEmpty.add(key);
  }

  private isWanted(position: Position): boolean {
    return this.wanted.get(placeKey(position))?.offset === position.offset;
  }

  private throwFailure(): void {
    const error = this.failure?.error;
    this.failure = undefined;
    if (error) throw error;
  }

  private take(): Batch[] {
    const batches: Batch[] = [];
    let budget = READ_BUDGET_BYTES;
    for (const [key, decoder] of [...this.ready]) {
      if (budget <= 0) break;
      // What is left of it goes to the back of the line.
      this.ready.delete(key);
      const from = decoder.offset;
      const batch = decoder.take(budget);
      budget -= decoder.unpackedBytes;
      if (!decoder.exhausted) this.ready.set(key, decoder);
      if (batch.nextOffset > from) batches.push(batch);
      else this.foundEmpty.add(key);
    }
    return batches;
  }

  private async fetchAhead(batches: readonly Batch[]): Promise<void> {
    for (const { topic, partition, nextOffset } of batches) {
      this.wanted.set(placeKey({ topic, partition }), { topic, partition, offset: nextOffset });
    }
    if (batches.every((batch) => batch.nextOffset >= batch.endOffset)) return;
    this.fetcher.request(
      [...this.wanted.values()].filter((position) => !this.ready.has(placeKey(position))),
      0,
    );
    // Lets the request reach the socket before the caller takes the thread.
    await nextTurn();
  }

  private sleep(milliseconds: number, signal: AbortSignal | undefined): Promise<void> {
    return new Promise((resolve) => {
      const wake = () => {
        clearTimeout(timer);
        signal?.removeEventListener('abort', wake);
        resolve();
      };
      const timer = milliseconds > 0 ? setTimeout(wake, milliseconds) : void setImmediate(wake);
      signal?.addEventListener('abort', wake);
      this.wake = wake;
    });
  }
}
