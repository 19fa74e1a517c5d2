import type { Element } from '../../core/element.js';
import type { Decoded } from '../../records/messages/message-decoder.js';
import { WatchedIds } from '../../records/messages/watched-ids.js';
import { candidateFrom } from '../formats/candidate.js';
import type { Source } from '../formats/changelog.js';
import { idIn } from '../input-rules.js';
import type { Decoder } from '../rules/reading.js';
import type { Context } from '../runtime/context.js';
import type { Batch } from '../topics/log.js';
import type { FutureRecords, Stretch } from './future-records.js';
import { HomeKeys } from './home-keys.js';
import type { LiveScreen } from './live-screen.js';
import { TAKES_NOTHING, type Rereader, type Skip } from './rereader.js';

/** A record that is written now may bear a timestamp this much earlier. */
const LATE_MS = 5000;

/** An element's version that is stored, or is about to be. */
export interface Version {
  readonly group: string;
  readonly id: string;
  readonly source: Source;
}

/** A record of the same id. It has no element if it deletes the row, or cannot be used. */
export interface LaterRecord {
  readonly source: Source;
  readonly element?: Element;
  readonly isUnusable: boolean;
}

/**
 * Finds the versions that a later record has replaced where neither the screen nor a review's round would notice: in
 * another partition, or in a window of events, at an earlier offset. It holds only the ids that it is asked about.
 */
export class LaterRecords {
  private readonly watched = new WatchedIds();
  private decoder: Decoder | undefined;
  /** In a table, by input partition. */
  private readonly homes: HomeKeys[] = [];

  constructor(
    private readonly context: Context,
    private readonly rereader: Rereader,
    private readonly future: FutureRecords,
    private readonly live: LiveScreen,
    private readonly signal: AbortSignal,
  ) {}

  /** False if an id's records are in order by the nature of the topic. */
  get isNeeded(): boolean {
    const { rules, topics } = this.context;
    return rules.isChanging && !(rules.isTable && topics.input.partitions === 1);
  }

  /** Looks through these partitions, each up to the offset given. */
  async find(versions: readonly Version[], ends: ReadonlyMap<number, number>): Promise<Map<Version, LaterRecord>> {
    const { log, retrier, rules, topics } = this.context;
    const found = new Map<Version, LaterRecord>();
    if (versions.length === 0) return found;
    const since = versions.reduce(
      (least, { source }) => Math.min(least, Math.max(0, source.timestamp, (source.checkedAt ?? 0) - LATE_MS)),
      Infinity,
    );
    const starts = await retrier.run('read offsets', this.signal, () => log.offsetsAt(topics.input.name, since));
    const isRivalIn = (partition: number) => (version: Version) =>
      !rules.isTable || version.source.partition !== partition;
    const stretches = starts
      .map(({ partition, offset }) => ({ partition, from: offset, end: ends.get(partition) ?? 0 }))
      .filter(({ partition, from, end }) => from < end && versions.some(isRivalIn(partition)));
    const skips = await this.future.skipsFor(since, stretches);
    for (const { id } of versions) this.watched.add(id);
    try {
      for (const stretch of stretches) {
        const rivals = versions.filter(isRivalIn(stretch.partition));
        const latest = await this.latestIn(stretch, rivals, skips.get(stretch.partition));
        for (const version of rivals) {
          const record = latest.get(rules.keyOf(version.group, version.id));
          if (record && rules.isLater(record.source, found.get(version)?.source ?? version.source))
            found.set(version, record);
        }
      }
    } finally {
      for (const { id } of versions) this.watched.delete(id);
    }
    return found;
  }

  /** Tells a version's solver of the record that has taken its place, in a transaction of one of this member's partitions. */
  report({ group, id, source: former }: Version, { source, element, isUnusable }: LaterRecord, through: number): void {
    const { outbox } = this.live;
    if (this.context.rules.isTable) {
      // The review that follows a withdrawal fetches the new version, in order with the live records of its partition.
      const cause = element || isUnusable ? 'replaced' : 'deleted';
      outbox.signal(
        { kind: 'Withdrawal', group, id, cause, by: source, isUnusable, alsoIn: former.partition },
        through,
      );
    } else {
      const error = outbox.forward({ ...candidateFrom(group, element!, source), isReview: true });
      if (error) outbox.signal({ kind: 'Withdrawal', group, id, cause: 'replaced', by: source }, through);
    }
  }

  /** By key, the record that counts among those of the watched ids. */
  private async latestIn(
    { partition, from, end }: Stretch,
    rivals: readonly Version[],
    byTime: Skip | undefined,
  ): Promise<Map<string, LaterRecord>> {
    const { rules, createDecoder } = this.context;
    const homes =
      rules.isTable && !byTime ? (this.homes[partition] ??= new HomeKeys(this.context, partition)) : undefined;
    const ids = rivals.map(({ id }) => id);
    const skip = byTime ?? homes?.begin(from, ids);
    const decoder = (this.decoder ??= createDecoder(() => TAKES_NOTHING, this.watched));
    const latest = new Map<string, LaterRecord>();
    const see = (decoded: Decoded, batch: Batch): void => {
      homes?.see(batch.records);
      const id = idIn(decoded);
      if (id === undefined || !this.watched.has(id)) return;
      const { group = '', element } = decoded.kind === 'element' ? decoded : {};
      const [key, source] = [rules.keyOf(group, id), rules.sourceOf(batch, decoder)];
      const former = latest.get(key);
      if (!former || rules.isLater(source, former.source))
        latest.set(key, { source, element, isUnusable: decoded.kind === 'error' });
    };
    await this.rereader.read(partition, from, { purpose: 'later-records', decoder, skip, end: () => end, see });
    homes?.end(end);
    return latest;
  }
}
