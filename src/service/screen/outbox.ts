import { RecordError } from '../../core/errors.js';
import { correctionOf } from '../corrections.js';
import type { Context } from '../runtime/context.js';
import { deliveryBytes } from '../runtime/ration.js';
import { DeadLetters, tooManyGroups } from '../topics/dead-letters.js';
import { annexBytes } from '../formats/annex.js';
import {
  type Candidate,
  encodeCandidate,
  encodeSignal,
  groupOf,
  headersOf,
  type Signal,
} from '../formats/candidate.js';
import type { DeadLetter } from '../formats/dead-letter.js';
import { PART_SEPARATOR } from '../formats/solution.js';
import { addressed } from '../topics/log.js';
import { partitionOf } from '../topics/partitioner.js';
import type { Follower } from '../follower/follower.js';
import { recordLimit } from '../topics/topics.js';
import type { Delivered } from './backpressure.js';
import { InFlight } from './in-flight.js';
import type { Outgoing, Sink } from './sinks.js';

const MAX_RECORDS = 2000;
const MAX_BYTES = 4 * 1024 * 1024;
const MAX_DELAY_MS = 100;
/** Three varints. */
const PLACE_BYTES = 15;
/** JSON can take six bytes to escape one character. */
const KEY_BYTES_PER_CHARACTER = 6;
const HEADER_BYTES = 50;

interface Route {
  readonly key: Buffer;
  readonly partition: number;
}

/** The screen's candidates and dead letters that are not sent yet. */
export class Outbox {
  private records: Outgoing[] = [];
  private letters: DeadLetter[] = [];
  private bytes = 0;
  private maxBytes = MAX_BYTES;
  private firstAt = 0;
  private readonly unsettling = new Set<number>();
  /** Of the groups that have had a candidate in this backlog. */
  private readonly routes = new Map<string, Route>();
  private readonly capacity: number;
  private readonly maxCandidateBytes: number;
  private readonly deadLetters: DeadLetters;
  private readonly inFlight: InFlight;
  private readonly isCorrected: boolean;

  constructor(
    private readonly context: Context,
    private readonly follower: Follower,
    private readonly sink: Sink,
  ) {
    const { topics, problem, settings } = context;
    this.deadLetters = new DeadLetters(context);
    this.inFlight = new InFlight(context, follower);
    this.isCorrected = correctionOf(context) !== undefined;
    this.capacity = Math.min(MAX_RECORDS, Math.ceil(settings.service.maxCandidateLag / 2));
    // A candidate must also fit the changelog once it has its places.
    const changelogLimit = recordLimit(topics.changelog);
    const placesBytes = Math.min(PLACE_BYTES * (problem.maxGuesses + 2), changelogLimit / 2);
    this.maxCandidateBytes = Math.min(recordLimit(topics.candidates), changelogLimit - placesBytes);
  }

  get isFull(): boolean {
    return this.records.length >= this.capacity || this.isHeavy;
  }

  get isHeavy(): boolean {
    return this.bytes >= this.maxBytes;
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
    const { key, partition } = this.routeOf(group);
    const { state } = this.follower;
    // Only the partition's solver knows that a group is one too many. Once it has said so, it admits no other.
    if (!state.groups.has(group) && (state.progress.get(partition)?.fullAt ?? 0) >= maxGroups) {
      return tooManyGroups(group, maxGroups);
    }
    const value = encodeCandidate(candidate);
    const headers = headersOf(this.isCorrected ? { ...candidate, isCorrected: true } : candidate);
    const size =
      value.length +
      (headers ? HEADER_BYTES + annexBytes({ headers }) : 0) +
      KEY_BYTES_PER_CHARACTER * (group.length + element.id.length);
    if (size > this.maxCandidateBytes) {
      return new RecordError(
        'limit-exceeded',
        `the element takes ${size} bytes to store, and max.message.bytes of ${candidates.name} and ` +
          `${changelog.name} leaves room for ${this.maxCandidateBytes}`,
      );
    }
    const record = addressed(candidates.name, partition, { key, value, headers });
    if (this.sink.keepsOrder) this.context.ownWrites.candidates.expect(partition, record, candidate);
    if (this.context.rules.isChanging) this.inFlight.add(element.id, group);
    this.push({ record, inputPartition: candidate.inputPartition });
    return undefined;
  }

  signal(signal: Signal, inputPartition: number): void {
    const { name, partitions } = this.context.topics.candidates;
    const [value, headers] = [encodeSignal(signal), headersOf(signal)];
    const group = groupOf(signal);
    const routes =
      group !== undefined
        ? [this.routeOf(group)]
        : Array.from({ length: partitions }, (_, partition) => ({ key: null, partition }));
    for (const { key, partition } of routes)
      this.push({ record: addressed(name, partition, { key, value, headers }), inputPartition });
  }

  /** Asks for a review of every group. */
  unsettle(inputPartition: number): void {
    if (this.unsettling.has(inputPartition)) return;
    this.unsettling.add(inputPartition);
    this.signal({ kind: 'Unsettle', inputPartition }, inputPartition);
  }

  deadLetter(letter: DeadLetter): void {
    this.letters.push(letter);
    this.push({ record: this.deadLetters.recordOf(letter), inputPartition: letter.source.partition });
  }

  /** Empties the outbox at once. When the broker holds what was in it, returns how much of that was for the solvers. */
  async flush(screened: ReadonlyMap<number, number>, signal: AbortSignal): Promise<Delivered> {
    const { records, letters, bytes } = this;
    this.records = [];
    this.letters = [];
    this.bytes = 0;
    this.unsettling.clear();
    const arrive = this.inFlight.depart();
    if (records.length > 0) await this.sink.send(records, screened);
    this.deadLetters.report(letters);
    await arrive(signal);
    return { candidates: records.length - letters.length, meanBytes: bytes / records.length, groups: this.routes.size };
  }

  endBacklog(): void {
    this.routes.clear();
  }

  close(): void {
    this.inFlight.close();
  }

  private routeOf(group: string): Route {
    const { routes } = this;
    let route = routes.get(group);
    if (route) return route;
    const key = Buffer.from(group);
    route = { key, partition: partitionOf(key, this.context.topics.candidates.partitions) };
    if (routes.size < this.context.settings.service.maxGroups) routes.set(group, route);
    return route;
  }

  private push(outgoing: Outgoing): void {
    if (this.records.length === 0) {
      this.firstAt = this.context.clock.now();
      this.maxBytes = Math.min(MAX_BYTES, deliveryBytes(this.context.log.quota));
    }
    this.records.push(outgoing);
    this.bytes += (outgoing.record.value?.length ?? 0) + annexBytes(outgoing.record);
  }
}
