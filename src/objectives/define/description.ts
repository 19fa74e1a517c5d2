import type { Element } from '../../core/element.js';

/** A set S that starts empty and knows what an element would add to it. */
export interface IncrementalSet<Payload = unknown> {
  /** f(S + x) − f(S). It must not change the set. */
  gain(element: Element<Payload>): number;
  add(element: Element<Payload>): void;
  /** Makes the search for a cheaper answer faster. Without it, a set is built again to take an element out. */
  remove?(element: Element<Payload>): void;
}

/** A submodular function f with f(∅) = 0. Give `value`, `createSet` or both. */
export interface ObjectiveDescription<Payload = unknown> {
  readonly name: string;
  /** The field of a record that holds the payload, unless the user maps another. */
  readonly field: string;
  /** True if adding an element never lowers f. */
  readonly monotone: boolean;
  /** True if f can fall below zero, where the guarantee does not apply. */
  readonly mayBeNegative?: boolean;
  /** Everything that changes f, such as a version. Saved state is refused under other settings. */
  readonly settings?: Readonly<Record<string, string | number | boolean>>;
  /**
   * Checks a raw payload and throws if it is wrong. The result must be plain JSON data, and must parse to itself,
   * since stored elements are read again. Without it any JSON is accepted.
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
