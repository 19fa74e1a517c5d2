import { setMaxListeners } from 'node:events';
import { StreamcoverError } from '../core/errors.js';
import { type MemoryProbe, ProcessProbe } from '../core/memory/probe.js';
import type { Problem } from '../core/problem.js';
import type { Registry } from '../records/messages/registry/client.js';
import { type Clock, systemClock, Wakeup } from './runtime/clock.js';
import type { Context, ServiceSettings } from './runtime/context.js';
import { deletedTopicError, StateLostError } from './runtime/errors.js';
import { FirstInput } from './first-input.js';
import { Generation } from './generation.js';
import { type GroupListener, type Log, type Membership, MissingTopicError, RecordTooLargeError } from './topics/log.js';
import type { Logger } from './runtime/logger.js';
import { MemberView } from './member-view.js';
import { MemoryGuard } from './memory/guard.js';
import type { Monitor } from './monitor.js';
import { topicNames } from './options.js';
import { Retrier } from './runtime/retrier.js';
import { Follower } from './follower/follower.js';
import { deleteSolvedCandidates } from './topics/solved-candidates.js';
import { TopicWatch } from './topics/topic-watch.js';
import { createContext } from './start.js';

export interface MemberOptions {
  readonly settings: ServiceSettings;
  readonly problem: Problem;
  readonly notes?: Context['notes'];
  readonly log: Log;
  readonly logger: Logger;
  readonly registry?: Pick<Registry, 'fetchSchema' | 'createEncoder'>;
  readonly clock?: Clock;
  readonly probe?: MemoryProbe;
}

const STATEFUL_ROLES = ['input', 'demand', 'candidates', 'changelog'] as const;

/** Adds the way out to errors that come from the log. */
function explain(error: unknown, settings: ServiceSettings): unknown {
  if (error instanceof MissingTopicError) {
    const names = topicNames(settings);
    const role = STATEFUL_ROLES.find((one) => names[one] === error.topicPartition.topic);
    if (role) return deletedTopicError(role, names[role]!);
    const advice = 'Start this member again: it creates the topic, and no state is lost';
    return new StateLostError(`the topic ${error.topicPartition.topic} was deleted. ${advice}`, { cause: error });
  }
  if (error instanceof RecordTooLargeError) {
    const advice = 'If max.message.bytes was lowered on a topic of the service, raise it or start this member again';
    return new StreamcoverError(`${error.message}. ${advice}`, { cause: error });
  }
  return error;
}

/** One process of the service. It follows all state, and screens and solves the partitions that it is assigned. */
export class Member {
  private readonly view: MemberView;
  private readonly clock: Clock;
  private readonly ending = new AbortController();
  /** The follower outlives the screen and the solver, which may wait on it as they finish. */
  private readonly following = new AbortController();
  private membership: Membership | undefined;
  private failure: { error: unknown } | undefined;

  constructor(private readonly options: MemberOptions) {
    this.view = new MemberView(options.log.quota);
    this.clock = options.clock ?? systemClock;
    setMaxListeners(0, this.ending.signal, this.following.signal);
  }

  get monitor(): Monitor {
    return this.view;
  }

  /** Fires when the member begins to stop, on `stop` or on a failure. */
  get stopping(): AbortSignal {
    return this.ending.signal;
  }

  /** Returns after `stop`, once the work is committed and the group is left. Throws if the member cannot go on. */
  async run(): Promise<void> {
    const { signal } = this.ending;
    // A stop does not wait for the start, which may be stuck on a broker that does not answer.
    this.start(signal).catch((error) => signal.aborted || this.fail(error));
    await new Wakeup(this.clock).wait(signal);
    await this.endGeneration();
    await this.membership?.leave();
    this.following.abort();
    await this.view.follower?.close();
    this.throwIfFailed();
    this.view.phase = 'stopped';
  }

  stop(): void {
    if (this.ending.signal.aborted) return;
    this.view.phase = 'stopping';
    this.ending.abort();
  }

  throwIfFailed(): void {
    if (this.failure) throw explain(this.failure.error, this.options.settings);
  }

  private readonly fail = (error: unknown): void => {
    this.failure ??= { error };
    this.stop();
    this.view.phase = 'failed';
  };

  private async start(signal: AbortSignal): Promise<void> {
    const { view } = this;
    const { settings, log, logger } = this.options;
    const context = await this.prepare(signal);
    signal.throwIfAborted();

    view.phase = 'restoring';
    const startedAt = this.clock.now();
    const follower = (view.follower = new Follower(context));
    await follower.restore(signal);
    signal.throwIfAborted();
    const groups = [...follower.state.groups.values()];
    const elements = groups.reduce((sum, group) => sum + (group.header?.elements ?? 0), 0);
    logger.info({ groups: groups.length, elements, ms: Math.round(this.clock.now() - startedAt) }, 'restored');

    const firstInput = (view.firstInput = new FirstInput(context, follower.state));
    await context.retrier.run('sample the input', signal, () => firstInput.look(signal));
    signal.throwIfAborted();

    view.phase = 'joining';
    view.watch = new TopicWatch(context, follower.state);
    const { signal: following } = this.following;
    const tasks = [follower.follow(following), view.watch.run(following), firstInput.watch(following)];
    const deleting = deleteSolvedCandidates(
      context,
      follower,
      () => view.generation?.solverPartitions ?? [],
      following,
    );
    for (const task of [...tasks, deleting, this.announceGoal(context, follower)]) {
      // An error after the end of the work loses nothing.
      task.catch((error) => following.aborted || this.fail(error));
    }
    const topics = [context.topics.input.name, context.topics.candidates.name];
    this.membership = log.join(settings.applicationId, topics, this.listener(context, follower, firstInput));
  }

  private prepare(signal: AbortSignal): Promise<Context> {
    const { clock, view } = this;
    const { events } = view;
    const retrier = (view.retrier = new Retrier(clock, this.options.logger, (cause) => events.emit('retried', cause)));
    const memory = (view.memory = new MemoryGuard(this.options.probe ?? new ProcessProbe(), this.options.logger));
    return createContext({ ...this.options, clock, events, retrier, memory }, signal);
  }

  private async announceGoal({ founding }: Context, follower: Follower): Promise<void> {
    const { signal } = this.following;
    if (!founding) return;
    await follower.moved.until(signal, () => follower.agreement.isFounded);
    await follower.agreement.announce(signal);
    await follower.moved.until(signal, () => follower.agreement.behind.length === 0);
    await follower.agreement.sharedFiles.deleteFormer(signal);
  }

  private listener(context: Context, follower: Follower, firstInput: FirstInput): GroupListener {
    const { view } = this;
    return {
      assigned: async (assignment) => {
        await this.endGeneration();
        if (this.ending.signal.aborted) return;
        const generation = (view.generation = new Generation(context, follower, assignment));
        generation.start(firstInput, this.fail);
        view.phase = 'running';
        view.events.emit('rebalanced');
        const { inputPartitions: input, solverPartitions: candidates } = generation;
        context.logger.info({ input, candidates }, 'partitions assigned');
      },
      revoked: () => this.endGeneration(),
      failed: this.fail,
    };
  }

  private async endGeneration(): Promise<void> {
    const { generation } = this.view;
    await generation?.end();
    if (this.view.generation === generation) this.view.generation = undefined;
  }
}
