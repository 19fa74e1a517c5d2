import { OffsetOutOfRangeError, type Position } from '../service/topics/log.js';
import { groupBy, placeKey } from './apis.js';
import { PartitionDecoder } from './batches/decode.js';
import type { Cluster } from './cluster.js';
import { errorFromCode, TransientError } from './errors.js';
import type { FrameHolders } from './frame-pool.js';
import { type ConfigOf, EmptyStretch, fallsShort, isHiddenTail } from './hidden-tail.js';
import { EARLIEST, LATEST, offsetLister, READ_UNCOMMITTED } from './list-offsets.js';
import { pause, type Pool } from './pool.js';
import { type FetchedPartition, fetchExchange, type FetchResponse } from './wire.js';

const OFFSET_OUT_OF_RANGE = 1;
const RETRY_PAUSE_MS = 100;
/** A long poll for other positions is waited out if it ends this soon. Otherwise its connection is dropped. */
const WORTH_WAITING_MS = 100;
/** How long a broker gets to find the records that it has just left out. */
const SECOND_LOOK_MS = 500;

/** What a broker said about one position. With neither records nor an error, the partition had nothing new. */
export interface Outcome {
  readonly position: Position;
  readonly decoder?: PartitionDecoder | EmptyStretch;
  readonly error?: Error;
}

interface Fetch {
  readonly offsets: Map<string, number>;
  /** When the broker will answer at the latest. */
  readonly due: number;
}

/** Keeps at most one fetch in flight to each broker, and follows leaders as they move. */
export class Fetcher {
  private readonly pool: Pool;
  private readonly inFlight = new Map<string, Fetch>();
  private locating = false;
  private troubled = false;
  private turn = 0;

  /** `report` is called whenever a request ends, even with no outcome. */
  constructor(
    private readonly cluster: Cluster,
    private readonly configOf: ConfigOf,
    private readonly report: (outcomes: Outcome[]) => void,
  ) {
    this.pool = cluster.openPool();
    this.pool.signal.addEventListener('abort', () => report([]));
  }

  get closed(): boolean {
    return this.pool.signal.aborted;
  }

  close(): void {
    this.pool.close();
  }

  /** Whether a fetch for this position is waiting at the broker, and will go on waiting past `time`. */
  isPolling(position: Position, time: number): boolean {
    const fetch = this.inFlight.get(this.cluster.leaders.address(position) ?? '');
    return fetch !== undefined && fetch.due > time && covers(fetch, position);
  }

  /** Asks for the positions that are not being fetched already. */
  request(positions: readonly Position[], waitMs: number): void {
    for (const [leader, wanted] of groupBy(positions, (position) => this.cluster.leaders.address(position) ?? '')) {
      const current = this.inFlight.get(leader);
      if (leader === '') {
        if (!this.locating) void this.locate(wanted);
      } else if (!current) {
        void this.fetch(leader, wanted, waitMs);
      } else if (current.due > performance.now() + WORTH_WAITING_MS && !wanted.every((one) => covers(current, one))) {
        this.pool.disconnect(leader);
        void this.fetch(leader, wanted, waitMs);
      }
    }
  }

  private async locate(positions: readonly Position[]): Promise<void> {
    this.locating = true;
    if (this.troubled) await pause(RETRY_PAUSE_MS, this.pool.signal);
    const outcomes: Outcome[] = [];
    for (const position of positions) {
      try {
        await this.cluster.leader(position);
      } catch (error) {
        outcomes.push({ position, error: error as Error });
        if (!(error instanceof TransientError)) break;
      }
    }
    this.locating = false;
    this.troubled = outcomes.length > 0;
    this.report(outcomes);
  }

  private async fetch(leader: string, positions: readonly Position[], waitMs: number): Promise<void> {
    const offsets = new Map(positions.map((position) => [placeKey(position), position.offset]));
    const fetch = { offsets, due: performance.now() + waitMs };
    this.inFlight.set(leader, fetch);
    // Only the first partition with data is sure to get an outsize batch, so each takes its turn in front.
    const first = this.turn++ % positions.length;
    const ordered = [...positions.slice(first), ...positions.slice(0, first)];

    let outcomes: Outcome[];
    try {
      const { partitions, holders } = await this.send(leader, ordered, waitMs);
      outcomes = partitions.map((fetched) => this.outcomeOf(fetched, offsets.get(placeKey(fetched))!, holders));
      if (outcomes.some(isOutOfRange)) outcomes = await Promise.all(outcomes.map((one) => this.confirm(one)));
      // Records for an earlier partition may have used up the room for a later one's.
      for (let at = 0; partitions[at]?.bytes.length === 0; at++) {
        const { position } = outcomes[at]!;
        if (fallsShort(partitions[at], position.offset))
          outcomes[at] = await this.lookAgain(leader, position, partitions[at]!.endOffset);
      }
    } catch (error) {
      outcomes = positions.map((position) => ({ position, error: error as Error }));
    }
    if (this.inFlight.get(leader) !== fetch) return;
    this.inFlight.delete(leader);
    for (const { position, error } of outcomes) {
      if (!(error instanceof TransientError)) continue;
      this.cluster.leaders.forget(position);
      this.troubled = true;
    }
    this.report(outcomes);
  }

  private async send(leader: string, positions: readonly Position[], waitMs: number): Promise<FetchResponse> {
    const { leaders, options } = this.cluster;
    const asked = positions.map((position) => ({ ...position, leaderEpoch: leaders.epoch(position) }));
    const call = { action: `fetch from broker ${leader}`, timeoutMs: waitMs + options.requestTimeoutMs };
    const response = await this.pool.to(leader).send((broker) => fetchExchange(broker, asked, waitMs), call);
    if (response.errorCode !== 0) throw errorFromCode(response.errorCode, call.action);
    return response;
  }

  private async lookAgain(leader: string, position: Position, end: number): Promise<Outcome> {
    const fetchAlone = async (one: Position) => (await this.send(leader, [one], SECOND_LOOK_MS)).partitions[0];
    const isEmpty = await isHiddenTail(position, end, fetchAlone, this.configOf);
    return isEmpty ? { position, decoder: new EmptyStretch(position, end) } : { position };
  }

  private outcomeOf(fetched: FetchedPartition, offset: number, holders: FrameHolders): Outcome {
    const { topic, partition, errorCode } = fetched;
    const position = { topic, partition, offset };
    if (errorCode === OFFSET_OUT_OF_RANGE) return { position, error: new OffsetOutOfRangeError(position) };
    if (errorCode !== 0)
      return {
        position,
        error: errorFromCode(errorCode, `read topic ${topic} at offset ${offset} of partition ${partition}`),
      };
    const decoder = new PartitionDecoder(fetched, offset, this.cluster.options.maxUnpackedBatchBytes, holders);
    return decoder.exhausted ? { position } : { position, decoder };
  }

  /** A follower that lags also says "out of range". The remedy is drastic, so the leader has to bear it out. */
  private async confirm(outcome: Outcome): Promise<Outcome> {
    if (!isOutOfRange(outcome)) return outcome;
    const { position } = outcome;
    const { topic, partition, offset } = position;
    this.cluster.leaders.forget(position);
    try {
      return await this.cluster.atLeader(this.pool, position, async (connection) => {
        const list = offsetLister(connection, topic, [partition]);
        const offsetAt = async (time: number) => (await list(time, READ_UNCOMMITTED)).get(partition)!;
        if (offset < (await offsetAt(EARLIEST)) || offset > (await offsetAt(LATEST))) return outcome;
        throw new TransientError(`a replica lacks offset ${offset} of partition ${partition} of topic ${topic}`);
      });
    } catch (error) {
      return { position, error: error as Error };
    }
  }
}

const isOutOfRange = ({ error }: Outcome): boolean => error instanceof OffsetOutOfRangeError;

function covers(fetch: Fetch, position: Position): boolean {
  return fetch.offsets.get(placeKey(position)) === position.offset;
}
