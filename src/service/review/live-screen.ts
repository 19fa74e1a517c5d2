import type { Outbox } from '../screen/outbox.js';
import type { InputEntry } from '../screen/sinks.js';

/** What a review needs of the screening of live input, whose outbox it shares so that a key's records stay in order. */
export interface LiveScreen {
  readonly outbox: Outbox;
  /** By input partition, the live position: the next offset that has not been screened. */
  readonly screened: ReadonlyMap<number, number>;
  readonly isBehind: boolean;
  /** While it is held, the screen starts on no further batch. */
  hold(isHeld: boolean): void;
  flush(): Promise<void>;
  delivered(): Promise<void>;
  save(entries: readonly InputEntry[]): Promise<void>;
}
