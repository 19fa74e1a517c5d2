import type { Engine } from '../../core/engine.js';
import type { Solution } from '../../core/solution.js';
import type { Answers, GuessSummary, StateChanges } from '../../core/state/types.js';
import type { SavedGroup } from '../follower/group-state.js';
import {
  type AnswersBlock,
  type ChangelogEntry,
  type ElementChange,
  encodeChange,
  encodeEntry,
  type GroupHeader,
  ORDERS_PER_BLOCK,
  type Source,
} from '../formats/changelog.js';
import { encodeSolution, type SolutionEncoder } from '../formats/solution.js';
import { headerOfStub, type Stub } from '../formats/stub.js';
import type { PublishedSolution } from '../monitor.js';
import type { Context } from '../runtime/context.js';
import { addressed, type Message, type OutgoingRecord } from '../topics/log.js';
import { partitionOf } from '../topics/partitioner.js';
import { recordLimit } from '../topics/topics.js';
import type { Standing } from './stability.js';

/** What consumers take by default, whatever the topic allows. */
const MAX_PART_BYTES = 1_000_000;
/** A step goes through every generator above it, which costs more than writing one element. */
const ELEMENTS_PER_STEP = 32;

type SourceOf = (id: string) => Source | undefined;

export interface Publishing {
  /** For every group's solution. The first kind voids the guarantee. `group` must have a solution to tell of them. */
  readonly notes: { readonly voiding: readonly string[]; readonly others: readonly string[]; readonly group?: string };
  readonly encoder: SolutionEncoder;
  /** True while this member's screen works through a backlog. */
  readonly isBehind: boolean;
}

/** Turns one group's changes into records, and remembers what it has written. Each method adds to `records`. */
export class GroupRecords {
  /** The former owner's last solution on the topic, until this owner's first. */
  lastSeen: PublishedSolution | undefined;
  private sequence = 0;
  private solutionParts = 0;
  private published: readonly string[] = [];
  /** The guess and answers records as last written, by key. As text, since a buffer would keep its whole slab. */
  private summaries = new Map<string, string>();

  constructor(
    private readonly context: Context,
    private readonly group: string,
    private readonly partition: number,
  ) {}

  goOnFrom({ header, guesses, blocks }: SavedGroup, published: readonly string[]): void {
    this.sequence = header.sequence;
    this.solutionParts = header.solutionParts;
    this.published = published;
    this.summaries = this.encodeSummaries(guesses, blocks);
  }

  /** It goes through the whole answer. */
  hasPublished(id: string): boolean {
    return this.published.includes(id);
  }

  writeElement(records: OutgoingRecord[], { id, element, source }: Omit<ElementChange, 'group'>): void {
    const change = { group: this.group, id, element, source };
    const message = encodeChange(change);
    this.context.ownWrites.elements.expect(this.partition, message, change);
    this.write(records, message);
  }

  *writeChanges(
    records: OutgoingRecord[],
    { added, removed }: StateChanges,
    engine: Engine,
    sourceOf: SourceOf,
  ): Generator<void> {
    // A follower that read a tombstone first would stop watching an id that is still stored.
    for (const id of removed) if (!engine.has(id)) this.writeElement(records, { id, element: null });
    for (let first = 0; first < added.length; first += ELEMENTS_PER_STEP) {
      this.writeAdded(records, added.slice(first, first + ELEMENTS_PER_STEP), sourceOf);
      yield;
    }
  }

  writeSummaries(records: OutgoingRecord[], guesses: readonly GuessSummary[], answers: Answers, engine: Engine): void {
    const summaries = this.encodeSummaries(guesses, blocksOf(answers, engine));
    for (const key of this.summaries.keys())
      if (!summaries.has(key)) this.write(records, { key: Buffer.from(key), value: null });
    for (const [key, value] of summaries) {
      if (this.summaries.get(key) !== value)
        this.write(records, { key: Buffer.from(key), value: Buffer.from(value, 'latin1') });
    }
    this.summaries = summaries;
  }

  publish(records: OutgoingRecord[], solution: Solution & Standing, encoder: SolutionEncoder): void {
    const { clock, topics } = this.context;
    const { group, lastSeen } = this;
    // A transaction whose markers were lost can end up in only one of the two topics. Readers go by the solutions.
    if (lastSeen && lastSeen.sequence >= this.sequence - 1) {
      this.sequence = lastSeen.sequence;
      this.published = lastSeen.elements;
    }
    this.lastSeen = undefined;
    // JSON has no Infinity.
    if (solution.bicriteria) solution.bicriteria.guess = Math.min(solution.bicriteria.guess, Number.MAX_VALUE);
    const dropped = new Set(this.published);
    const added = solution.elements.filter((id) => !dropped.delete(id));
    this.published = solution.elements;
    const stamp = { group, sequence: ++this.sequence, timestamp: clock.wallTime() };
    const maxBytes = Math.min(MAX_PART_BYTES, recordLimit(topics.solutions));
    const { messages, parts } = encodeSolution(
      { ...stamp, ...solution, added, removed: [...dropped] },
      { encoder, maxBytes, formerParts: this.solutionParts },
    );
    this.solutionParts = parts;
    const partition = partitionOf(Buffer.from(group), topics.solutions.partitions);
    for (const message of messages) records.push(addressed(topics.solutions.name, partition, message));
  }

  writeHeader(records: OutgoingRecord[], header: Omit<GroupHeader, 'sequence' | 'solutionParts'>): void {
    const { group, sequence, solutionParts } = this;
    this.writeEntry(records, { kind: 'group', key: [group], value: { ...header, sequence, solutionParts } });
  }

  /** In place of the header, for a group that stores nothing. */
  writeStub(records: OutgoingRecord[], rest: Omit<Stub, 'partition' | 'sequence' | 'solutionParts'>): Stub {
    const { group, partition, sequence, solutionParts } = this;
    const stub = { partition, sequence, solutionParts, ...rest };
    for (const key of this.summaries.keys()) this.write(records, { key: Buffer.from(key), value: null });
    this.writeEntry(records, { kind: 'group', key: [group], value: headerOfStub(stub) });
    return stub;
  }

  writeEntry(records: OutgoingRecord[], entry: ChangelogEntry): void {
    this.write(records, encodeEntry(entry));
  }

  private writeAdded(records: OutgoingRecord[], added: StateChanges['added'], sourceOf: SourceOf): void {
    for (const element of added) this.writeElement(records, { id: element.id, element, source: sourceOf(element.id) });
  }

  private write(records: OutgoingRecord[], message: Message): void {
    records.push(addressed(this.context.topics.changelog.name, this.partition, message));
  }

  private encodeSummaries(
    guesses: readonly GuessSummary[],
    blocks: ReadonlyMap<number, AnswersBlock>,
  ): Map<string, string> {
    const messages = [
      ...guesses.map((value) => encodeEntry({ kind: 'guess', key: [this.group, value.from], value })),
      ...[...blocks].map(([block, value]) => encodeEntry({ kind: 'answers', key: [this.group, block], value })),
    ];
    return new Map(messages.map(({ key, value }) => [key.toString(), value!.toString('latin1')]));
  }
}

function blocksOf(answers: Answers, engine: Engine): Map<number, AnswersBlock> {
  const blocks = new Map<number, AnswersBlock>();
  for (const list of ['answer', 'bicriteria'] as const) {
    for (const order of answers[list].map((id) => engine.element(id)!.order).sort((a, b) => a - b)) {
      const number = Math.floor(order / ORDERS_PER_BLOCK);
      if (!blocks.has(number)) blocks.set(number, { answer: [], bicriteria: [] });
      blocks.get(number)![list].push(order);
    }
  }
  return blocks;
}
