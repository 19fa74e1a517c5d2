import type { Element } from '../../core/element.js';
import type { ItemBytes } from '../../core/objective.js';
import type { Screen } from '../../core/state/types.js';
import { stencils } from '../../records/messages/json/stencil/cutter.js';
import type { Follower } from '../follower/follower.js';
import { type Candidate, candidateFrom } from '../formats/candidate.js';
import type { Decoder } from '../rules/reading.js';
import { Pacer } from '../runtime/clock.js';
import type { Context } from '../runtime/context.js';
import { type Batch, OffsetOutOfRangeError } from '../topics/log.js';
import { type Range, readRanges } from '../topics/read-ranges.js';

/** It reads this share of the backlog, within these limits. A shorter backlog is not worth a second reading. */
const READING = { share: 0.25, leastRecords: 25_000, mostRecords: 500_000, mostBytes: 2 ** 26 };
/** The share of those records that it aims to forward. It stops at twice as many. */
const FORWARDED_SHARE = 0.01;
/** The first so many elements set the bar. */
const SAMPLE_SIZE = 4000;
/** Unless the bar is this many times the median, the order of arrival is nearly as good. */
const LEAST_LEAD = 4;
/** The limits and the clock are looked at after this many bytes of values. */
const BYTES_PER_STEP = 65_536;

const densityOf = ({ weight, payload }: Element): number => (Array.isArray(payload) ? payload.length / weight : 0);

/** Lets through the elements with the most items for their weight. */
class DensityBar implements Screen {
  private readonly sample: number[] = [];
  private bar = Infinity;
  /** True once the sample has shown that no element stands out. */
  isPointless = false;

  mayStore(element: Element): boolean {
    return this.clears(densityOf(element));
  }

  turnsDownItems(weight: number, items: ItemBytes): boolean {
    return !this.clears(items.count / weight);
  }

  private clears(density: number): boolean {
    const { sample } = this;
    if (sample.length === SAMPLE_SIZE) return density >= this.bar && !this.isPointless;
    if (sample.push(density || 0) < SAMPLE_SIZE) return false;
    const sorted = Float64Array.from(sample).sort().reverse();
    this.bar = sorted[SAMPLE_SIZE * FORWARDED_SHARE]!;
    this.isPointless = !(this.bar > LEAST_LEAD * sorted[SAMPLE_SIZE / 2]!);
    return false;
  }
}

/**
 * Looks ahead in the backlog of a cold start, for its best bargains to be forwarded first. B then starts low, and far
 * fewer elements are stored only to be dropped. The screen still reads every record, and a repeat changes nothing.
 * In a table, the screen also forwards every other record of a scouted id, and the solver goes by the latest.
 */
export class Scout {
  private readonly bar = new DensityBar();
  private readonly decoder: Decoder;
  private readonly pacer: Pacer;
  private readonly found: Candidate[] = [];
  private readonly mostFound: number;
  private bytesLeft = READING.mostBytes;

  /** Only where an element's items tell its worth, and can be counted without reading it in full. */
  static create(context: Context, follower: Follower, backlog: readonly Range[]): Scout | undefined {
    const { problem, settings } = context;
    const length = backlog.reduce((sum, { start, end }) => sum + end - start, 0);
    const records = Math.min(READING.share * length, READING.mostRecords);
    const isCold = follower.state.groups.size === 0;
    const suits =
      !context.demand &&
      context.latest.reading.key === '' &&
      settings.input.groupBy === undefined &&
      problem.objective.name === 'coverage';
    if (!isCold || !suits || records < READING.leastRecords) return undefined;
    return new Scout(context, backlog, records, follower.format.hasEpochs);
  }

  private constructor(
    private readonly context: Context,
    private readonly backlog: readonly Range[],
    private recordsLeft: number,
    private readonly hasEpochs: boolean,
  ) {
    this.decoder = context.createDecoder(() => this.bar);
    this.pacer = new Pacer(context.clock);
    this.mostFound = 2 * FORWARDED_SHARE * recordsLeft;
  }

  /** The densest first. Faults in the input are left for the screen to meet and report. */
  async find(signal: AbortSignal): Promise<Candidate[]> {
    const { log, retrier } = this.context;
    const attempt = (read: () => Promise<Batch[]>): Promise<Batch[]> => retrier.run('read the input', signal, read);
    // An import takes many turns of the event loop, and a backlog leaves few.
    await stencils.load();
    try {
      for await (const batch of readRanges(log, this.backlog, { signal, attempt })) {
        await this.search(batch, signal);
        batch.release?.();
        if (this.isDone) break;
      }
    } catch (error) {
      if (!(error instanceof OffsetOutOfRangeError)) throw error;
    }
    return this.found.sort((a, b) => densityOf(b.element) - densityOf(a.element) || 0);
  }

  private get isDone(): boolean {
    return this.bar.isPointless || this.found.length >= this.mostFound || this.recordsLeft <= 0 || this.bytesLeft <= 0;
  }

  private async search(batch: Batch, signal: AbortSignal): Promise<void> {
    for (let stop; stop !== 'end' && !this.isDone; signal.throwIfAborted()) {
      stop = this.searchSome(batch);
      if (typeof stop === 'function') await stop().catch(() => (this.recordsLeft = 0));
      if (this.pacer.due) await this.pacer.pause();
    }
  }

  /** Returns what loads a schema, if a record needs one. */
  private searchSome(batch: Batch): 'end' | 'break' | (() => Promise<void>) {
    const { records } = batch;
    for (const until = this.bytesLeft - BYTES_PER_STEP; this.bytesLeft > until;) {
      if (!records.next()) return 'end';
      this.recordsLeft--;
      this.bytesLeft -= records.valueLength + 2;
      const decoded = this.decoder.decode(records);
      if (decoded.kind === 'needs-schema') return decoded.load;
      if (decoded.kind === 'element') this.found.push(this.candidateOf(decoded, batch));
    }
    return 'break';
  }

  /** With epochs it goes as a review's does, of which the solver makes no dead letter and no tally. */
  private candidateOf({ group, element }: Pick<Candidate, 'group' | 'element'>, batch: Batch): Candidate {
    const candidate = candidateFrom(group, element, this.context.rules.sourceOf(batch, this.decoder));
    return this.hasEpochs ? { ...candidate, isReview: true } : { ...candidate, timestamp: undefined };
  }
}
