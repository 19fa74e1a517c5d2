import { RecordError } from '../../core/errors.js';
import { sharedDemandNote } from '../../records/demand/decoder.js';
import type { ChangelogEntry, DemandProgress, Source } from '../formats/changelog.js';
import { type DemandRow, type SavedDemand, savedRowOf } from '../formats/demand.js';
import type { Context } from '../runtime/context.js';
import { Samples } from '../sample/samples.js';
import { Caveats } from '../solver/caveats.js';
import { recordLimit } from '../topics/topics.js';
import { Truncations } from '../truncations.js';
import type { Range } from '../topics/read-ranges.js';
import type { DemandNews } from './news.js';
import { DemandRows } from './rows.js';

/** The most that JSON takes for one number, and for one character. Then the most and the usual for the rest. */
const BYTES = { number: 25, character: 6, rest: 400, usual: 100 };

/** The demand has paused if nothing came for this long. */
const QUIET_MS = 200;
/** A producer may still be writing the first backlog, so that ends only with a pause, or else after `mostMs`. */
const FIRST_BACKLOG = { quietMs: 500, mostMs: 10_000 };

const BEHIND_NOTE = 'Much of the demand is still to be read, and this answer is only for what has been.';
const EMPTY_NOTE =
  'There is no demand to serve. If there should be, check demand.topic, the dead letters, and how any group is spelled.';
const LOST_DEMAND_NOTE = 'Some of the demand was deleted from its topic before it was read, so it may be out of date.';

function firstProgress(offsets: readonly number[]): DemandProgress {
  return {
    offsets,
    rows: 0,
    dimensions: null,
    movedAt: 0,
    isBehind: false,
    isInDoubt: false,
    hasGap: false,
  };
}

/** What a partition's solver knows of the demand, and what of that has yet to be written. */
export class DemandState {
  readonly rows: DemandRows;
  readonly truncations = new Truncations();
  readonly caveats: Caveats;
  /** Set if the rows are samples of the input. */
  readonly samples: Samples | undefined;
  /** By partition, where a first run starts. */
  readonly origin: readonly number[];
  offsets: readonly number[];
  /** The key of the reading that those go by. */
  reading: string;
  isInDoubt: boolean;
  /** The length of every point or vector, which the first one fixes, be it the demand's or an element's. */
  dimensions: number | undefined;
  /** All that was written before this time has been read. Undefined until the backlog that it began with has. */
  asOf: number | undefined;
  /** When a message was last read. */
  movedAt: number;
  isUnsaved: boolean;
  /** Roughly. */
  unsavedBytes = 0;
  /** When the backlog was first read to its end. */
  private caughtUpAt: number | undefined;
  /** While the topic is read again: the offsets to reach. */
  private rereadTo: readonly number[] | undefined;
  private isBehind: boolean;
  private hasGap: boolean;
  private readonly unsaved = new Set<string>();

  constructor(
    private readonly context: Context,
    saved: SavedDemand | undefined,
    around: { inputOrigin: readonly number[] | undefined; rowsElsewhere: () => number },
  ) {
    this.origin = context.demand!.origin ?? around.inputOrigin!;
    const { progress = firstProgress(this.origin), rows } = saved ?? {};
    this.rows = new DemandRows(rows);
    this.rows.takeShapes(progress);
    this.samples = context.demand!.isInput ? new Samples(context, this.rows, around.rowsElsewhere) : undefined;
    this.caveats = new Caveats(progress.caveats, 'demand');
    for (const truncate of progress.truncations ?? []) this.truncations.add(truncate);
    ({ offsets: this.offsets, isInDoubt: this.isInDoubt, hasGap: this.hasGap } = progress);
    this.dimensions = progress.dimensions ?? undefined;
    ({ movedAt: this.movedAt, isBehind: this.isBehind } = progress);
    ({ reading: this.reading = '', rereadTo: this.rereadTo } = progress);
    this.isUnsaved = !saved;
  }

  get unsavedRows(): number {
    return this.unsaved.size;
  }

  get isQuiet(): boolean {
    return this.context.clock.wallTime() - this.movedAt >= QUIET_MS;
  }

  get isRereading(): boolean {
    return this.rereadTo !== undefined;
  }

  get notes(): string[] {
    const shared = this.rows.sharedSize > 0 ? [sharedDemandNote(this.context.demand!.table)] : [];
    return [...(this.isBehind ? [BEHIND_NOTE] : []), ...shared, ...this.caveats.notes];
  }

  /** True if every row has been read as the reading with this key does. */
  isReadAs(reading: string): boolean {
    return reading === this.reading && !this.isRereading;
  }

  /** It reads on to the topic's present end, since a row's message may have been compacted away for a later one. */
  rewind(reading: string, topic: readonly Range[]): void {
    const { offsets, origin } = this;
    this.offsets = offsets.map((offset, at) => Math.min(offset, Math.max(origin[at] ?? 0, topic[at]?.start ?? 0)));
    const ends = offsets.map((offset, at) => Math.max(offset, topic[at]?.end ?? 0));
    this.hasGap ||= [...this.rows].some(({ source }) => source.offset < this.offsets[source.partition]!);
    [this.reading, this.rereadTo, this.isUnsaved] = [reading, ends, true];
    this.endRereading();
  }

  notesOn(group: string): string[] {
    return this.rows.sizeOf(group) === 0 && !this.samples ? [EMPTY_NOTE, ...this.notes] : this.notes;
  }

  /** Those that void the guarantee. */
  get voidingNotes(): string[] {
    return this.hasGap ? [LOST_DEMAND_NOTE] : [];
  }

  /** Throws a RecordError if the row cannot be stored. */
  check({ group, entry }: DemandRow): void {
    const { changelog } = this.context.topics;
    const place = entry.point ?? entry.vector;
    const bytes =
      BYTES.number * (place?.length ?? 0) + BYTES.character * (2 * entry.id.length + group.length) + BYTES.rest;
    if (bytes > recordLimit(changelog))
      throw new RecordError('limit-exceeded', `the record is too large for max.message.bytes of ${changelog.name}`);
    this.checkLength(place);
  }

  /** An engine could tell only once it is loaded, and only for its own group. */
  checkLength(place: unknown): void {
    const { field } = this.context.problem.objective;
    if (field === 'items' || !Array.isArray(place) || place.length === this.dimensions) return;
    if (this.dimensions !== undefined)
      throw new RecordError(
        'invalid-payload',
        `${field} has ${place.length} numbers, but those before it have ${this.dimensions}`,
      );
    this.dimensions = place.length;
    this.isUnsaved = true;
  }

  set(id: string, row: DemandRow | undefined): void {
    this.rows.set(id, row);
    this.unsaved.add(id);
    this.unsavedBytes += id.length + (row ? BYTES.usual + BYTES.number * (this.dimensions ?? 0) : 0);
    this.isUnsaved = true;
  }

  forgetLetters(isGone: (source: Source) => boolean): void {
    if (this.caveats.forget(isGone)) this.isUnsaved = true;
  }

  /** For news whose changes have been applied. */
  advance({ offsets, asOf, isBehind, isInDoubt, hasGap }: DemandNews): void {
    const summary = (): string => [this.offsets, this.isBehind, this.isInDoubt, this.hasGap].join();
    const before = summary();
    this.offsets = offsets.map((read, partition) => Math.max(read, this.offsets[partition] ?? 0));
    [this.isBehind, this.isInDoubt, this.hasGap] = [isBehind, isInDoubt, this.hasGap || hasGap];
    this.isUnsaved ||= summary() !== before;
    this.endRereading();
    if (asOf === undefined) return;
    this.caughtUpAt ??= asOf;
    const hasEnded = asOf - this.movedAt >= FIRST_BACKLOG.quietMs || asOf - this.caughtUpAt >= FIRST_BACKLOG.mostMs;
    if (hasEnded || this.asOf !== undefined) this.asOf = asOf;
  }

  *takeChanges(): Generator<ChangelogEntry> {
    if (!this.samples?.noteShapes() && !this.isUnsaved) return;
    const { rows, offsets, movedAt, isBehind, isInDoubt, hasGap, dimensions = null } = this;
    for (const id of this.unsaved) {
      const row = rows.get(id);
      yield { kind: 'demand', key: [id], value: row ? savedRowOf(row) : null };
    }
    const { all } = this.truncations;
    const rare = { truncations: all.length > 0 ? all : undefined, caveats: this.caveats.saved };
    const reread = { reading: this.reading || undefined, rereadTo: this.rereadTo };
    const shapes = [...rows.shapes].map(([group, { level, capacity }]) => [group, level, capacity] as const);
    const samples = shapes.length > 0 ? shapes : undefined;
    yield {
      kind: 'demandProgress',
      key: [],
      value: {
        offsets,
        rows: rows.size,
        dimensions,
        movedAt,
        isBehind,
        isInDoubt,
        hasGap,
        ...rare,
        ...reread,
        samples,
      },
    };
    this.unsaved.clear();
    this.unsavedBytes = 0;
    this.isUnsaved = false;
  }

  private endRereading(): void {
    if (this.rereadTo?.every((offset, at) => this.offsets[at]! >= offset)) this.rereadTo = undefined;
  }
}
