import { Engine } from '../../core/engine.js';
import type { Element } from '../../core/element.js';
import { fingerprintOf } from '../../core/state/fingerprint.js';
import type { Answers, GuessSummary } from '../../core/state/types.js';
import type { Context } from '../runtime/context.js';
import { type AnswersBlock, type ElementChange, encodeEntry, entryOf, ORDERS_PER_BLOCK } from '../formats/changelog.js';
import { encodeSolution } from '../formats/solution.js';
import { addressed, type Message, type OutgoingRecord } from '../topics/log.js';
import { partitionOf } from '../topics/partitioner.js';
import type { SavedGroup } from '../follower/group-state.js';
import { recordLimit } from '../topics/topics.js';

const ENGINE_OPTIONS = { autoRefresh: false, trackChanges: true } as const;
/** What consumers take by default, whatever the topic allows. */
const MAX_PART_BYTES = 1_000_000;

/** One group's engine, and what of it has yet to be written. */
export class GroupSolver {
  /** True while there is something for the next transaction. */
  isUnsaved: boolean;
  searching: boolean;
  private isUnpublished: boolean;
  private sequence: number;
  private solutionParts: number;
  /** The guess and answers records as last written, by key. As text, since a buffer would keep its whole slab. */
  private summaries = new Map<string, string>();
  private engine!: Engine;

  constructor(
    private readonly context: Context,
    readonly name: string,
    private readonly partition: number,
    private saved?: SavedGroup,
  ) {
    if (!saved) this.engine = new Engine(context.problem, ENGINE_OPTIONS);
    this.isUnsaved = this.isUnpublished = !saved;
    this.searching = saved?.header.searching ?? false;
    this.sequence = saved?.header.sequence ?? 0;
    this.solutionParts = saved?.header.solutionParts ?? 0;
  }

  get isLoaded(): boolean {
    return this.saved === undefined;
  }

  /** Must come before `offer` and `search`. It waits for them so that taking over many quiet groups is quick. */
  *load(): Generator<void> {
    if (!this.saved) return;
    const { problem } = this.context;
    const { header, elements, answer, bicriteria, guesses, blocks } = this.saved;
    const state = { version: 1, fingerprint: fingerprintOf(problem), header, elements, answer, bicriteria } as const;
    this.engine = yield* Engine.restoreSteps(problem, state, ENGINE_OPTIONS);
    this.summaries = this.encodeSummaries(guesses, blocks);
    this.saved = undefined;
  }

  /** True if the element was stored. It may throw a RecordError. */
  offer(element: Element): boolean {
    const stored = this.engine.offerElement(element);
    if (this.engine.needsRefresh) this.isUnsaved = true;
    return stored;
  }

  publishAgain(): void {
    this.isUnsaved = this.isUnpublished = true;
  }

  /** One slice of the idle search. */
  search(): void {
    const { engine } = this;
    // New elements wait for their refresh in `save`, which can yield, and which starts the search again.
    this.searching = false;
    if (engine.needsRefresh) return;
    if (engine.improve()) this.publishAgain();
    this.searching = engine.canImprove;
    if (!this.searching) this.isUnsaved = true;
  }

  /** Refreshes, and adds what changed to `records`. If they are not committed, this solver must be dropped. */
  *save(records: OutgoingRecord[], notes: readonly string[]): Generator<void> {
    yield* this.load();
    const { engine, name } = this;
    const { clock, events, topics } = this.context;
    const write = (message: Message): number => records.push(addressed(topics.changelog.name, this.partition, message));
    if (engine.needsRefresh) {
      const start = clock.now();
      yield* engine.refreshSteps();
      events.emit('refreshed', (clock.now() - start) / 1000);
      this.isUnpublished = true;
    }

    const recordsBefore = records.length;
    const changes = engine.takeChanges();
    for (const id of changes.removed) write(this.encodeChange({ group: name, id, element: null }));
    for (const element of changes.added) {
      write(this.encodeChange({ group: name, id: element.id, element }));
      yield;
    }

    const guesses = engine.guesses();
    const summaries = this.encodeSummaries(guesses, this.blocksOf(changes));
    for (const key of this.summaries.keys()) if (!summaries.has(key)) write({ key: Buffer.from(key), value: null });
    for (const [key, value] of summaries) {
      if (this.summaries.get(key) !== value) write({ key: Buffer.from(key), value: Buffer.from(value, 'latin1') });
    }
    this.summaries = summaries;

    // The end of a search can drop guesses and elements, which a solution counts.
    if (this.isUnpublished || records.length > recordsBefore) this.publish(records, notes);
    this.searching = engine.canImprove;
    const { sequence, solutionParts, searching } = this;
    const counts = {
      elements: engine.stats().storedElements,
      guesses: guesses.length,
      answerSize: changes.answer.length,
      bicriteriaSize: changes.bicriteria.length,
    };
    const value = { ...changes.header, ...counts, sequence, solutionParts, searching };
    write(encodeEntry({ kind: 'group', key: [name], value }));
    this.isUnsaved = this.isUnpublished = false;
    yield;
  }

  private encodeChange(change: ElementChange): Message {
    const message = encodeEntry(entryOf(change));
    this.context.ownWrites.elements.expect(this.partition, message, change);
    return message;
  }

  private publish(records: OutgoingRecord[], notes: readonly string[]): void {
    const { clock, topics, encodeSolution: encoder } = this.context;
    const solution = this.engine.solution();
    // JSON has no Infinity.
    if (solution.bicriteria) solution.bicriteria.guess = Math.min(solution.bicriteria.guess, Number.MAX_VALUE);
    const stamp = { group: this.name, sequence: ++this.sequence, timestamp: clock.wallTime() };
    const maxBytes = Math.min(MAX_PART_BYTES, recordLimit(topics.solutions));
    const { messages, parts } = encodeSolution(
      { ...stamp, ...solution, added: null, removed: null, notes: [...solution.notes, ...notes] },
      { encoder, maxBytes, formerParts: this.solutionParts },
    );
    this.solutionParts = parts;
    const partition = partitionOf(Buffer.from(this.name), topics.solutions.partitions);
    for (const message of messages) records.push(addressed(topics.solutions.name, partition, message));
  }

  private blocksOf(answers: Answers): Map<number, AnswersBlock> {
    const blocks = new Map<number, AnswersBlock>();
    for (const list of ['answer', 'bicriteria'] as const) {
      for (const order of answers[list].map((id) => this.engine.element(id)!.order).sort((a, b) => a - b)) {
        const number = Math.floor(order / ORDERS_PER_BLOCK);
        if (!blocks.has(number)) blocks.set(number, { answer: [], bicriteria: [] });
        blocks.get(number)![list].push(order);
      }
    }
    return blocks;
  }

  private encodeSummaries(
    guesses: readonly GuessSummary[],
    blocks: ReadonlyMap<number, AnswersBlock>,
  ): Map<string, string> {
    const messages = [
      ...guesses.map((value) => encodeEntry({ kind: 'guess', key: [this.name, value.from], value })),
      ...[...blocks].map(([block, value]) => encodeEntry({ kind: 'answers', key: [this.name, block], value })),
    ];
    return new Map(messages.map(({ key, value }) => [key.toString(), value!.toString('latin1')]));
  }
}
