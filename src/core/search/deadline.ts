import { durationMs } from '../duration.js';
import { UsageError } from '../errors.js';

/** Milliseconds since any fixed moment. */
export type Now = () => number;

/** An AbortSignal will do. That type is not named, since a user's program may lack Node's types. */
export interface Interruption {
  readonly aborted: boolean;
}

export interface Timed {
  readonly timeLimit?: string;
  readonly effort?: number;
}

/** What is wrong with the time limit, as words that go on from its name. */
export function timeLimitFault({ timeLimit, effort = 1 }: Timed): string | undefined {
  if (timeLimit === undefined) return undefined;
  try {
    durationMs(timeLimit, '30s');
  } catch (error) {
    if (error instanceof UsageError) return error.message;
    throw error;
  }
  return effort === 1 ? undefined : 'takes the place of an effort, so give only one of them';
}

/** Ends a search from outside: by a time limit if there is one, or by an interruption. */
export class Deadline {
  static readonly NONE = new Deadline(() => 0, Infinity);
  private readonly startedAt: number;

  constructor(
    private readonly now: Now,
    private readonly ms: number,
    private readonly signal?: Interruption,
  ) {
    this.startedAt = now();
  }

  /** The problem's time limit, from now. */
  static of({ timeLimit }: Timed, now: Now, signal?: Interruption): Deadline {
    return new Deadline(now, timeLimit === undefined ? Infinity : durationMs(timeLimit), signal);
  }

  get isTimed(): boolean {
    return this.ms < Infinity;
  }

  get isInterrupted(): boolean {
    return this.signal?.aborted === true;
  }

  get msPassed(): number {
    return this.now() - this.startedAt;
  }

  get msLeft(): number {
    return this.isTimed ? Math.max(0, this.ms - this.msPassed) : Infinity;
  }

  get isOver(): boolean {
    return this.isInterrupted || this.msLeft === 0;
  }

  /** One that comes after this share of the time that is left. */
  part(share: number): Deadline {
    return new Deadline(this.now, this.isTimed ? share * this.msLeft : Infinity, this.signal);
  }
}
