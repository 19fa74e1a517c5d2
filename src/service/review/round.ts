import { RecordError } from '../../core/errors.js';
import type { Screen } from '../../core/state/types.js';
import type { Decoded } from '../../records/messages/message-decoder.js';
import type { WatchedIds } from '../../records/messages/watched-ids.js';
import type { Follower } from '../follower/follower.js';
import { candidateFrom, sourceOf, type Candidate } from '../formats/candidate.js';
import type { Source } from '../formats/changelog.js';
import { idIn } from '../input-rules.js';
import type { Context } from '../runtime/context.js';
import { isGone } from './range.js';
import type { Requests } from './requests.js';
import { type Skip, TAKES_NOTHING } from './rereader.js';

/** What one round holds at most. */
const MAX_WANTED = 5000;
const MAX_WANTED_BYTES = 8 * 1024 * 1024;

/**
 * One reading of an input partition. It holds the records that the groups would take by key, and a later record of that
 * key replaces or removes the entry. So a topic need not be compacted, and there is no index of all keys.
 */
export class Round {
  readonly wanted = new Map<string, Candidate & { readonly bytes: number }>();
  /** The stored ids from this partition that have had no record yet, with their groups. */
  readonly unseen = new Map<string, string>();
  /** The first offset that found no room, where the next round goes on. */
  fullAt: number | undefined;
  /** What it has added to `watched`, besides the wanted ids. */
  private readonly expected: string[] = [];
  private readonly context: Context;
  private readonly follower: Follower;
  private readonly watched: WatchedIds;
  private bytes = 0;
  /** In a second reading: the entries that it has not come to again. */
  private unconfirmed: Set<string> | undefined;

  constructor(
    { context, follower, watched }: { context: Context; follower: Follower; watched: WatchedIds },
    private readonly requests: Requests,
    private readonly partition: number,
  ) {
    this.context = context;
    this.follower = follower;
    this.watched = watched;
    for (const id of follower.agreement.pins) this.expect(id);
    for (const group of context.rows.areWanted ? requests.keys() : []) {
      // It may have been freed since it asked.
      const state = follower.state.groups.get(group);
      for (const { id } of state?.elements.list() ?? []) if (state!.lacksRow(id)) this.expect(id);
    }
  }

  /** Where nothing changes, no later record can matter to a full round. */
  get isOver(): boolean {
    return this.fullAt !== undefined && !this.context.rules.isChanging;
  }

  get fullness(): number {
    return Math.max(this.wanted.size / MAX_WANTED, this.bytes / MAX_WANTED_BYTES);
  }

  screenOf(group: string): Screen {
    const isOpen = this.fullAt === undefined && !this.unconfirmed && this.requests.get(group)?.epoch !== undefined;
    return (isOpen && this.follower.state.groups.get(group)?.replica) || TAKES_NOTHING;
  }

  /** Looks out for the stored elements that were read between these offsets. A key with no record left was deleted. */
  expectStored(from: number, to: number, skip?: Skip): void {
    for (const group of this.requests.keys()) {
      for (const [id, { partition, offset }] of this.follower.state.groups.get(group)?.sources ?? []) {
        if (partition !== this.partition || offset < from || offset >= to || (skip && skip(offset) > offset)) continue;
        this.unseen.set(id, group);
        this.expect(id);
      }
    }
  }

  see(decoded: Decoded, source: Source, bytes: number): void {
    const { rules } = this.context;
    const id = idIn(decoded);
    if (id === undefined) return;
    this.unseen.delete(id);
    const key = decoded.kind === 'element' ? rules.keyOf(decoded.group, id) : id;
    const former = this.wanted.get(key);
    if (former) {
      if (source.offset === former.inputOffset) this.unconfirmed?.delete(key);
      if (!rules.isChanging || !rules.isLater(source, sourceOf(former))) return;
      this.drop(key);
    }
    if (decoded.kind === 'element') this.consider(key, decoded, source, bytes);
  }

  /** For a record that prices have asked for, and that no later one has replaced. */
  addBargain(bargain: Candidate): void {
    const key = this.context.rules.keyOf(bargain.group, bargain.element.id);
    // In a window of events, the guesses may want another record of this id.
    if ((this.wanted.get(key)?.inputOffset ?? bargain.inputOffset) !== bargain.inputOffset) return;
    this.drop(key);
    this.wanted.set(key, { ...bargain, bytes: 0 });
    this.watched.add(bargain.element.id);
  }

  /** From now on nothing new is taken, and `dropUnconfirmed` leaves only the records that are read again. */
  startConfirming(): void {
    this.unconfirmed = new Set(this.wanted.keys());
  }

  dropUnconfirmed(): void {
    for (const key of this.unconfirmed ?? []) this.drop(key);
  }

  /** Leaves `watched` as it was found. */
  close(): void {
    for (const key of this.wanted.keys()) this.drop(key);
    for (const id of this.expected) this.watched.delete(id);
  }

  private expect(id: string): void {
    this.expected.push(id);
    this.watched.add(id);
  }

  private drop(key: string): void {
    const entry = this.wanted.get(key);
    if (!entry) return;
    this.wanted.delete(key);
    this.watched.delete(entry.element.id);
    this.bytes -= entry.bytes;
  }

  private consider(
    key: string,
    { group, element }: Pick<Candidate, 'group' | 'element'>,
    source: Source,
    bytes: number,
  ): void {
    if (isGone(this.context, this.follower.state, source) || !this.mayStore(group, element)) return;
    if (this.fullness >= 1) {
      this.fullAt = source.offset;
      return;
    }
    this.wanted.set(key, { ...candidateFrom(group, element, source), isReview: true, bytes });
    this.watched.add(element.id);
    this.bytes += bytes;
  }

  private mayStore(group: string, element: Candidate['element']): boolean {
    try {
      const screen = this.screenOf(group);
      const isRowWanted = element.row !== undefined && this.follower.state.groups.get(group)?.lacksRow(element.id);
      return (isRowWanted && screen !== TAKES_NOTHING) || screen.mayStore(element);
    } catch (error) {
      // It was a dead letter when it was live.
      if (error instanceof RecordError) return false;
      throw error;
    }
  }
}
