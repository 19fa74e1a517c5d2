import { RegistryUnavailableError } from '../../records/messages/registry/errors.js';
import { type Clock, sleep } from './clock.js';
import { FencedError, UnavailableError } from '../topics/log.js';
import type { Logger } from './logger.js';

const FIRST_DELAY_MS = 100;
const LONGEST_DELAY_MS = 3000;
const REMINDER_MS = 30_000;

export type RetryCause = 'unavailable' | 'fenced';

/** Undefined for an error that trying again cannot fix. */
export function retryCause(error: unknown): RetryCause | undefined {
  if (error instanceof UnavailableError || error instanceof RegistryUnavailableError) return 'unavailable';
  return error instanceof FencedError ? 'fenced' : undefined;
}

/** Waits out outages, however long they last. */
export class Retrier {
  private readonly outages = new Map<object, string>();

  constructor(
    private readonly clock: Clock,
    private readonly logger: Logger,
    private readonly onRetry?: (cause: RetryCause) => void,
  ) {}

  /** The last error of a step that is waiting now. */
  get outage(): string | undefined {
    for (const message of this.outages.values()) return message;
    return undefined;
  }

  /** `action` completes "cannot …". The step is tried at least once; after that, `signal` throws its reason. */
  async run<Result>(action: string, signal: AbortSignal, step: () => Promise<Result>): Promise<Result> {
    let loggedAt = -Infinity;
    try {
      for (let delay = FIRST_DELAY_MS; ; delay = Math.min(2 * delay, LONGEST_DELAY_MS)) {
        try {
          const result = await step();
          if (this.outages.has(step)) this.logger.info(`can ${action} again`);
          return result;
        } catch (error) {
          const cause = retryCause(error);
          if (!cause) throw error;
          signal.throwIfAborted();
          const message = `cannot ${action}: ${(error as Error).message}`;
          if (cause === 'unavailable') this.outages.set(step, message);
          this.onRetry?.(cause);
          if (this.clock.now() - loggedAt >= REMINDER_MS) {
            loggedAt = this.clock.now();
            this.logger.warn(`${message}; trying again`);
          }
        }
        await sleep(this.clock, delay, signal);
        signal.throwIfAborted();
      }
    } finally {
      this.outages.delete(step);
    }
  }
}
