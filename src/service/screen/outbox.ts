import { RecordError } from '../../core/errors.js';
import type { Context } from '../runtime/context.js';
import { DeadLetters, tooManyGroups } from '../topics/dead-letters.js';
import { type Candidate, encodeCandidate } from '../formats/candidate.js';
import type { DeadLetter } from '../formats/dead-letter.js';
import { PART_SEPARATOR } from '../formats/solution.js';
import { addressed, type OutgoingRecord } from '../topics/log.js';
import { partitionOf } from '../topics/partitioner.js';
import type { ChangelogState } from '../follower/changelog-state.js';
import { recordLimit } from '../topics/topics.js';

const MAX_RECORDS = 2000;
const MAX_BYTES = 4 * 1024 * 1024;
const MAX_DELAY_MS = 100;
/** Three varints. */
const PLACE_BYTES = 15;
/** JSON can take six bytes to escape one character. */
const KEY_BYTES_PER_CHARACTER = 6;

/** The screen's candidates and dead letters that are not sent yet. */
export class Outbox {
  private records: OutgoingRecord[] = [];
  private letters: DeadLetter[] = [];
  private bytes = 0;
  private firstAt = 0;
  /** Where the last candidate went. */
  private route: { group: string; key: Buffer; partition: number } | undefined;
  private readonly capacity: number;
  private readonly maxCandidateBytes: number;
  private readonly deadLetters: DeadLetters;

  constructor(
    private readonly context: Context,
    private readonly state: ChangelogState,
  ) {
    const { topics, problem, settings } = context;
    this.deadLetters = new DeadLetters(context);
    this.capacity = Math.min(MAX_RECORDS, Math.ceil(settings.service.maxCandidateLag / 2));
    // A candidate must also fit the changelog once it has its places.
    const changelogLimit = recordLimit(topics.changelog);
    const placesBytes = Math.min(PLACE_BYTES * (problem.maxGuesses + 2), changelogLimit / 2);
    this.maxCandidateBytes = Math.min(recordLimit(topics.candidates), changelogLimit - placesBytes);
  }

  get isFull(): boolean {
    return this.records.length >= this.capacity || this.bytes >= MAX_BYTES;
  }

  get isStale(): boolean {
    return this.records.length > 0 && this.context.clock.now() - this.firstAt >= MAX_DELAY_MS;
  }

  /** Returns why the candidate cannot be forwarded, if it cannot. */
  forward(candidate: Candidate): RecordError | undefined {
    const { group, element } = candidate;
    const { candidates, changelog } = this.context.topics;
    const { maxGroups } = this.context.settings.service;
    if (group.includes(PART_SEPARATOR)) return new RecordError('invalid-group', 'the group holds a NUL character');
    if (group !== this.route?.group) {
      const key = Buffer.from(group);
      this.route = { group, key, partition: partitionOf(key, candidates.partitions) };
    }
    const { key, partition } = this.route;
    // Only the partition's solver knows that a group is one too many. Once it has said so, it admits no other.
    if (!this.state.groups.has(group) && (this.state.progress.get(partition)?.fullAt ?? 0) >= maxGroups) {
      return tooManyGroups(group, maxGroups);
    }
    const value = encodeCandidate(candidate);
    const size = value.length + KEY_BYTES_PER_CHARACTER * (group.length + element.id.length);
    if (size > this.maxCandidateBytes) {
      return new RecordError(
        'limit-exceeded',
        `the element takes ${size} bytes to store, and max.message.bytes of ${candidates.name} and ` +
          `${changelog.name} leaves room for ${this.maxCandidateBytes}`,
      );
    }
    const record = addressed(candidates.name, partition, { key, value });
    this.context.ownWrites.candidates.expect(partition, record, candidate);
    this.push(record);
    return undefined;
  }

  deadLetter(letter: DeadLetter): void {
    this.letters.push(letter);
    this.push(this.deadLetters.recordOf(letter));
  }

  /** Empties the outbox at once, and returns when the broker holds what was in it. */
  async flush(signal: AbortSignal): Promise<{ forwarded: number; deadLettered: number }> {
    const { records, letters } = this;
    const { log, retrier } = this.context;
    this.records = [];
    this.letters = [];
    this.bytes = 0;
    if (records.length > 0) await retrier.run('forward candidates', signal, () => log.append(records));
    this.deadLetters.report(letters);
    return { forwarded: records.length - letters.length, deadLettered: letters.length };
  }

  private push(record: OutgoingRecord): void {
    if (this.records.length === 0) this.firstAt = this.context.clock.now();
    this.records.push(record);
    this.bytes += record.value?.length ?? 0;
  }
}
