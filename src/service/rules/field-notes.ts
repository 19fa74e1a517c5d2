import type { Follower } from '../follower/follower.js';
import { sleep, type Wakeup } from '../runtime/clock.js';
import type { Context } from '../runtime/context.js';
import { OffsetOutOfRangeError } from '../topics/log.js';
import { rangesOf, SAMPLE_SIZE } from '../topics/read-ranges.js';
import { demandReading } from './reading.js';
import { type Findings, isSurveyNote, type Subject, survey } from './survey.js';

/** While a topic is small, each record can change what is to be said, and a sample costs little. */
const REST_MS = { small: 1000, large: 15_000 };

interface Look extends Findings {
  readonly subject: Subject;
  readonly ends: string;
  readonly nextAt: number;
}

/** Counts move with every record, which is no reason to publish every group again. */
const gistOf = (notes: readonly string[]): string => notes.join().replace(/\d[\d,]*/g, '');

/** What every solution says of the fields that `where` and the rules read. With neither, it reads nothing. */
export class FieldNotes {
  private readonly looks = new Map<Subject['role'], Look>();

  constructor(
    private readonly context: Context,
    private readonly follower: Follower,
    private readonly signal: AbortSignal,
  ) {}

  get notes(): string[] {
    return [...this.looks.values()].flatMap((look) =>
      look.notes.length === 0 || this.isDisproved(look) ? [] : look.notes,
    );
  }

  /** A group that must have a solution if no other has one. */
  get group(): string | undefined {
    return this.looks.get('input')?.group;
  }

  /** True if a solution with these notes says what there is to say. */
  isSaidBy(notes: readonly string[]): boolean {
    return gistOf(notes.filter(isSurveyNote)) === gistOf(this.notes);
  }

  /** Ends only by throwing. */
  async run(news: Wakeup): Promise<never> {
    const { context, follower, signal } = this;
    for (;;) {
      await follower.moved.until(signal, () => this.subjects.length + this.looks.size > 0);
      await sleep(context.clock, REST_MS.small, signal);
      signal.throwIfAborted();
      if (await this.look()) news.notify();
    }
  }

  /** True if the notes have changed. */
  async look(): Promise<boolean> {
    const { notes: before, subjects } = this;
    for (const role of this.looks.keys()) if (!subjects.some((one) => one.role === role)) this.looks.delete(role);
    for (const subject of subjects) {
      // Retention has overtaken the sample, and the next look takes another.
      await this.lookAt(subject).catch((error: unknown) => {
        if (!(error instanceof OffsetOutOfRangeError)) throw error;
      });
    }
    if (this.isSaidBy(before)) return false;
    for (const note of this.notes) this.context.logger.warn(note);
    return true;
  }

  private get subjects(): Subject[] {
    const { demand, latest, problem } = this.context;
    const { given } = this.follower.agreement.problemOf(0) ?? problem;
    const all: Subject[] = [{ role: 'input', reading: latest.reading, given }];
    if (demand?.isInput === false)
      all.push({ role: 'demand', reading: demandReading(latest.goal.settings, problem.objective) });
    return all.filter(({ reading, given }) => reading.key !== '' || given);
  }

  /** What matches may lie outside the sample, or have come since. */
  private isDisproved({ subject, matchesNothing }: Look): boolean {
    const { groups, demands } = this.follower.state;
    if (!matchesNothing) return false;
    if (subject.role === 'demand') return [...demands.values()].some(({ rows }) => rows.size > 0);
    return [...groups.values()].some(({ header }) => Boolean(header?.elements));
  }

  private async lookAt(subject: Subject): Promise<void> {
    const { context, signal } = this;
    const { clock, log, retrier, topics } = context;
    const { role, reading, given } = subject;
    const last = this.looks.get(role);
    const isSame = last?.subject.reading.key === reading.key && last.subject.given === given;
    if (isSame && clock.now() < last.nextAt) return;
    const ranges = await retrier.run('read offsets', signal, () => rangesOf(log, topics[role]!.name));
    const ends = ranges.map(({ end }) => end).join();
    if (isSame && ends === last.ends) return;
    const findings = await survey(context, subject, ranges, signal);
    const isLarge = ranges.reduce((sum, { start, end }) => sum + end - start, 0) > SAMPLE_SIZE;
    this.looks.set(role, { ...findings, subject, ends, nextAt: clock.now() + (isLarge ? REST_MS.large : 0) });
  }
}
