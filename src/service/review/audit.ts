import type { Decoded } from '../../records/messages/message-decoder.js';
import type { Follower } from '../follower/follower.js';
import { foundingGoal } from '../follower/manifest.js';
import { PART_SEPARATOR } from '../formats/solution.js';
import { type Decoder, inputReading, type Reading } from '../rules/reading.js';
import type { Context } from '../runtime/context.js';
import type { Batch } from '../topics/log.js';
import type { LiveScreen } from './live-screen.js';
import { rangeToReview } from './range.js';
import { type Rereader, TAKES_NOTHING } from './rereader.js';

/**
 * Goes through an input partition once after a revision has changed how it is read, for what no review would do. A
 * record that is bad only now gets its dead letter, and a group whose records count only now is made known.
 */
export class Audit {
  constructor(
    private readonly context: Context,
    private readonly follower: Follower,
    private readonly live: LiveScreen,
    private readonly rereader: Rereader,
    private readonly signal: AbortSignal,
  ) {}

  get isDue(): boolean {
    return this.due.length > 0;
  }

  async run(): Promise<void> {
    const { context, follower, live, signal } = this;
    const { goal } = context.latest;
    const ends = new Map(live.screened);
    const { due } = this;
    for (const partition of due) await this.read(partition, ends.get(partition)!);
    await live.flush();
    await live.delivered();
    await live.save(due.map((partition) => ({ kind: 'audit', key: [partition], value: goal })));
    const changelog = { topic: context.topics.changelog.name, partition: 0 };
    await context.retrier.run('read offsets', signal, () => follower.catchUp(changelog, signal, async () => {}));
  }

  private get due(): number[] {
    const { audits, goals } = this.follower.state;
    const rereadAt = Math.max(0, ...[...goals.values()].map((goal) => goal.rereadAt ?? 0));
    return [...this.live.screened.keys()].filter((partition) => (audits.get(partition)?.revision ?? 0) < rereadAt);
  }

  /** What the partition's dead letters were made under. Undefined if there has been another reading in between. */
  private formerOf(partition: number): Reading | undefined {
    const { audits, goals, manifests } = this.follower.state;
    const { revision, settings } = audits.get(partition) ?? foundingGoal(manifests.get(0)!);
    if ([...goals.values()].some(({ rereadBefore = 0 }) => rereadBefore > revision)) return undefined;
    return inputReading(settings, this.context.problem.objective);
  }

  private async read(partition: number, end: number): Promise<void> {
    const { context, follower, live, rereader, signal } = this;
    const groups = new Set<string>();
    const decoder = this.decoderFor(this.formerOf(partition), groups);
    const see = (decoded: Decoded, { topic, records }: Batch): void => {
      if (decoded.kind !== 'error') return;
      const source = { topic, partition, offset: records.offset };
      live.outbox.deadLetter({ message: records.record(), source, error: decoded.error });
    };
    const range = await context.retrier.run('read offsets', signal, () =>
      rangeToReview(context, follower.state, partition),
    );
    for (let offset = range.start; offset < end;) {
      await rereader.giveWay();
      offset = await rereader.readBatch(partition, offset, { purpose: 'audit', decoder, end: () => end, see });
      if (live.outbox.isFull) await live.flush();
    }
    for (const onlyGroup of groups) {
      const isAwaited = follower.state.groups.get(onlyGroup)?.epochToReview(partition) !== undefined;
      if (isAwaited || onlyGroup.includes(PART_SEPARATOR)) continue;
      live.outbox.signal({ kind: 'Unsettle', inputPartition: partition, onlyGroup }, partition);
    }
  }

  /** It gives only the errors that the former reading did not, and adds the group of each element to `groups`. */
  private decoderFor(former: Reading | undefined, groups: Set<string>): Pick<Decoder, 'decode'> {
    const { createDecoder, settings } = this.context;
    const before = former && createDecoder(() => TAKES_NOTHING, undefined, former);
    const now = createDecoder((group) => {
      if (groups.size < settings.service.maxGroups) groups.add(group);
      return TAKES_NOTHING;
    });
    return {
      decode(message) {
        const decoded = now.decode(message);
        const earlier = decoded.kind === 'error' ? before?.decode(message) : undefined;
        if (earlier?.kind === 'needs-schema') return earlier;
        return earlier?.kind === 'error' ? { kind: 'turned-down' } : decoded;
      },
    };
  }
}
