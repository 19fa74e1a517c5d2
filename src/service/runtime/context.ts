import type { EventEmitter } from 'node:events';
import type { Problem } from '../../core/problem.js';
import type { InputOptions } from '../../records/messages/options.js';
import type { DemandOptions } from '../../records/demand/options.js';
import type { Decoder, Reading } from '../rules/reading.js';
import type { StateFormat } from '../state-format.js';
import type { Clock } from './clock.js';
import type { OwnWrites } from '../topics/own-writes.js';
import type { Candidate } from '../formats/candidate.js';
import type { MessageDecoder, ScreenOf } from '../../records/messages/message-decoder.js';
import type { WatchedIds } from '../../records/messages/watched-ids.js';
import type { HeldIds } from '../follower/held-ids.js';
import type { InputRules } from '../input-rules.js';
import type { ElementChange, Goal, Origin } from '../formats/changelog.js';
import type { SolutionEncoder } from '../formats/solution.js';
import type { MemoryGuard } from '../memory/guard.js';
import type { Log, TopicDescription } from '../topics/log.js';
import type { Logger } from './logger.js';
import type { MemberEvents } from '../monitor.js';
import type { ServiceSections } from '../options.js';
import type { Retrier } from './retrier.js';
import type { Topics } from '../topics/topics.js';

export interface ServiceSettings extends Omit<ServiceSections, 'log'> {
  readonly input: InputOptions;
  readonly demand?: DemandOptions;
}

/** What a member knows of `demand.topic`, or with `references: self` of the input as the demand. */
export interface DemandTopic {
  readonly topic: TopicDescription;
  /** Its settings, in the shape of the input's. */
  readonly table: InputOptions;
  readonly rules: InputRules;
  /** By partition, where a first run starts. That of the input is in the state. */
  readonly origin: readonly number[] | undefined;
  /** True if the solvers keep a sample of the input. */
  readonly isInput: boolean;
  createDecoder(reading: Reading): MessageDecoder;
}

/** What the parts of one member share. */
export interface Context {
  readonly settings: ServiceSettings;
  readonly problem: Problem;
  /** What was assumed in reading the problem's files. Every solution says it too. */
  readonly notes: ReadonlySet<string>;
  readonly topics: Topics;
  readonly log: Log;
  readonly clock: Clock;
  readonly logger: Logger;
  readonly retrier: Retrier;
  readonly events: EventEmitter<MemberEvents>;
  readonly rules: InputRules;
  /** Undefined unless the demand comes from a topic. */
  readonly demand: DemandTopic | undefined;
  readonly held: HeldIds;
  /** Candidates carry whole rows if this member's settings or any solver's, or a rule, ask for them. */
  readonly rows: { areWanted: boolean };
  /** The state's goal of the highest revision, or this member's before there is one, and how that has the input read. */
  readonly latest: { goal: Goal; reading: Reading };
  readonly memory: MemoryGuard;
  /** Without a reading of its own, it follows the latest. */
  readonly createDecoder: (screenOf?: ScreenOf, watched?: WatchedIds, reading?: Reading) => Decoder;
  /** For the state's format. It registers the schema at the first call. */
  readonly solutionEncoder: (format: StateFormat) => Promise<SolutionEncoder>;
  /** What this member's settings need. The follower knows whether the state has gone on to a later one. */
  readonly format: StateFormat;
  /** For a format with epochs: this member's goal, and where a first run starts, as found before it joined. */
  readonly founding: { readonly goal: Goal; readonly origin: Origin } | undefined;
  readonly ownWrites: { readonly candidates: OwnWrites<Candidate>; readonly elements: OwnWrites<ElementChange> };
}
