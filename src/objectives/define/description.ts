import type { Element } from '../../core/element.js';
import type { PayloadKind } from '../../core/payload-kind.js';

/** A set S that starts empty and knows what an element would add to it. */
export interface IncrementalSet<Payload = unknown> {
  /** f(S + x) − f(S). It must not change the set. */
  gain(element: Element<Payload>): number;
  add(element: Element<Payload>): void;
  /** Makes the search for a cheaper answer faster. Without it, a set is built again to take an element out. */
  remove?(element: Element<Payload>): void;
}

/**
 * A submodular function f with f(∅) = 0. Give `value`, `createSet` or both. The functions must be synchronous, must
 * give the same result each time, and must not change a payload.
 *
 * An exception in `parse` refuses that record. So does an exception, or a result that is not finite, for an element on
 * its own. Any later one stops the run, and names the objective and the element.
 */
export interface ObjectiveDescription<Payload = unknown> {
  readonly name: string;
  /** The field of a record that holds the payload, unless the user maps another. */
  readonly field: string;
  /** How the payload is written in files and messages. By default, the kind that `field` is named after. */
  readonly payloadKind?: PayloadKind;
  /** True if adding an element never lowers f. */
  readonly monotone: boolean;
  /** True if f can fall below zero, where the guarantee does not apply. */
  readonly mayBeNegative?: boolean;
  /** Everything that changes f, such as a version. Saved state is refused under other settings. */
  readonly settings?: Readonly<Record<string, string | number | boolean>>;
  /**
   * Checks a raw payload and throws if it is wrong. The result must be plain JSON data, and must parse to itself,
   * since stored elements are read again. Without it any JSON is accepted. A whole number past 2⁵³ arrives as a
   * bigint, and is stored as a string of its digits.
   */
  parse?(raw: unknown, id: string): Payload;
  /** f(S) by its plain formula. */
  value?(elements: readonly Element<Payload>[]): number;
  /** Much faster than `value` alone, which is called for each gain. */
  createSet?(): IncrementalSet<Payload>;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
