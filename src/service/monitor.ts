import type { EventEmitter } from 'node:events';
import type { Account } from '../core/account.js';
import type { RecordErrorCode } from '../core/errors.js';
import type { Problem } from '../core/problem.js';
import type { Solution } from '../core/solution.js';
import type { GuessSummary } from '../core/state/types.js';
import type { Filters } from '../records/fields/where.js';
import type { TopicPartition } from './topics/log.js';

/** A solution as it stands on the solutions topic, with its parts joined. */
export interface PublishedSolution extends Solution {
  group: string;
  /** Counts from 1 in each group, with no gap. */
  sequence: number;
  /** Milliseconds since 1970. */
  timestamp: number;
  /** The ids that differ from the group's previous solution. Null in a solution whose format lacks them. */
  added: string[] | null;
  removed: string[] | null;
  /** The time up to which all input is accounted for, in milliseconds since 1970. Null during the first backlog. */
  asOf: number | null;
  /** True if the review and the search are done for all input up to `asOf`. Null from a member of an earlier release. */
  stable: boolean | null;
}

/** Why a stored element went. `missing` is for one that a review did not find. */
export const WITHDRAWAL_CAUSES = ['deleted', 'replaced', 'expired', 'missing'] as const;
export type WithdrawalCause = (typeof WITHDRAWAL_CAUSES)[number];

/** Why input is read: to screen it, or again. `later-records` is a look back, or a review's second reading. */
export const READ_PURPOSES = ['screen', 'review', 'later-records', 'timestamps', 'audit'] as const;
export type ReadPurpose = (typeof READ_PURPOSES)[number];

/** `starting` checks the topics, `restoring` reads the changelog, and `joining` waits for the first assignment. */
export type Phase = 'starting' | 'restoring' | 'joining' | 'running' | 'stopping' | 'stopped' | 'failed';

/** What a member gives up for lack of memory: 0 nothing, 1 copies of groups, 2 guesses, 3 new groups. */
export type MemoryStep = 0 | 1 | 2 | 3;

export interface MemberStatus {
  readonly phase: Phase;
  /** False only when a restart would help. */
  readonly healthy: boolean;
  /** Restored, joined, not stopping, and not refusing its input. */
  readonly ready: boolean;
  /** True while nothing has ever been stored, and every record that was tried is a dead letter. */
  readonly refusesInput: boolean;
  /** Changelog offsets read so far, and still to read. `remaining` stays near 0 after the restore. */
  readonly restore: { readonly done: number; readonly remaining: number };
  /** Why the member is waiting, during an outage of the broker or the registry. */
  readonly outage: string | undefined;
  /** True while the screen waits for the solvers to catch up. */
  readonly paused: boolean;
  /** For how long, since the start, the brokers' quotas have held this member back. */
  readonly throttledSeconds: number;
  readonly memoryStep: MemoryStep;
}

export interface PartitionLag extends TopicPartition {
  readonly role: 'input' | 'demand' | 'candidates';
  /** Offsets between this member's position and the last end that it saw. */
  readonly lag: number;
}

export interface GroupView {
  readonly group: string;
  /** True on the one member that solves this group. */
  readonly owned: boolean;
  /** The latest committed one. It also holds the stored weight, stored elements, guesses and `limited`. */
  readonly solution: PublishedSolution;
  /** True while the idle search may still improve the answer. */
  readonly searching: boolean;
  /** When the solutions stopped being settled, in milliseconds since 1970. Null while they are, or where no review can help. */
  readonly unsettledSince: number | null;
  /** Since the group began: the stored elements that went, and the reviews that all input partitions finished. */
  readonly withdrawals: number;
  readonly reviews: number;
  /** How many items or points of `demand.topic` count for it. Null with no such topic. */
  readonly demand: number | null;
}

/** Counts are increments, sent once for each batch. */
export interface MemberEvents {
  /** Input records by outcome. */
  screened: [counts: { turnedDown: number; forwarded: number; deadLettered: number }];
  /** Bytes of the input topic, as the broker stores them. */
  read: [purpose: ReadPurpose, bytes: number];
  /** Candidates by outcome, once committed. */
  solved: [counts: { stored: number; turnedDown: number; deadLettered: number }];
  /** Records of the demand's topic, once committed. Only the solver of the first partition counts those that it takes. */
  demandRead: [counts: { taken: number; deadLettered: number }];
  /** From the screen and the solver alike. */
  deadLetters: [reason: RecordErrorCode, count: number];
  /** Input offsets that were deleted unread, and skipped under `onLostInput: continue`. */
  inputLost: [offsets: number];
  /** Stored elements that went, once committed. */
  withdrawn: [cause: WithdrawalCause, count: number];
  /** In `events` mode: records with a stored id and other content, once committed. */
  conflicts: [count: number];
  /** A group's guesses were started afresh. */
  rebuilt: [];
  /** This member has read its input partitions again. */
  reviewed: [review: { seconds: number; records: number; forwarded: number }];
  refreshed: [seconds: number];
  /** One transaction of the solver. */
  committed: [seconds: number];
  /** This member got the assignment of a new generation. */
  rebalanced: [];
  /** A step failed and will be tried again. */
  retried: [cause: 'unavailable' | 'fenced'];
  /** Any group's solution, whoever owns it, as it is read from the topic. Old ones come during the restore too. */
  solution: [solution: PublishedSolution];
  /** A group has emptied, and this member has forgotten it and its solution. */
  freed: [group: string];
}

/** How far a member can vouch that its solutions are current. */
export interface Freshness {
  /** The records that it has yet to read. Null while it does not know its positions, or the topics' ends. */
  readonly waiting: number | null;
  /** For how long Kafka has not answered, once an answer is overdue. */
  readonly silentMs: number | null;
}

/** The member's copy of a group is not that of the solution yet, was given up for memory, or would take too long. */
export type NoAccount = 'behind' | 'dropped' | 'too-large';

/** A read-only view of one member. Every method answers from memory, in any phase. */
export interface Monitor {
  readonly events: EventEmitter<MemberEvents>;
  status(): MemberStatus;
  /** The partitions that this member reads now. */
  lags(): PartitionLag[];
  freshness(): Freshness;
  /** Every group that has a solution and is not freed, in no particular order. */
  groups(): GroupView[];
  group(name: string): GroupView | undefined;
  /** A group's live guesses by rising exponent. `guess` can be Infinity, which JSON cannot hold. */
  guesses(name: string): GuessSummary[];
  /** The problem under the state's goal, without the group's own demand. Undefined until that is read. */
  problemOf(group: string): Problem | undefined;
  /** Those of the state's goal. */
  filters(): Filters;
  /** The account of the group's latest solution. It is worked out on each call. */
  accountOf(group: string): Account | NoAccount;
  /** The weight of a stored element, such as one of the answer's. */
  weightOf(group: string, id: string): number | undefined;
}
