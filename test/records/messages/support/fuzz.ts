import { isDeepStrictEqual } from 'node:util';
import { expect } from 'vitest';
import type { ItemBytes, Objective } from '../../../../src/core/objective.js';
import { createRandom, randomBelow, shuffled } from '../../../../src/core/search/random.js';
import { coverage } from '../../../../src/objectives/coverage.js';
import { MessageDecoder, type DecoderOptions } from '../../../../src/records/messages/message-decoder.js';
import { WatchedIds } from '../../../../src/records/messages/watched-ids.js';
import { decodeFully, outcomeOf, spanOf, type TestMessage } from './messages.js';

/** Set FUZZ_SCALE to run the fuzz tests for longer. */
export const FUZZ_SCALE = Number(process.env.FUZZ_SCALE ?? 1);

const TELLING_BYTES = [...Buffer.from('"\\,:[]{}-+.0eEu \n'), 0, 1, 2, 0x7f, 0x80, 0xa0, 0xc0, 0xc3, 0xed, 0xf4, 0xff];

export class Dice {
  private readonly random;

  constructor(seed: number) {
    this.random = createRandom(seed);
  }

  below = (limit: number) => randomBelow(this.random, limit);
  chance = (probability: number) => this.random() < probability;
  pick = <T>(choices: readonly T[]) => choices[this.below(choices.length)]!;
  shuffle = <T>(items: readonly T[]) => shuffled(items, this.random);
  some = <T>(most: number, make: (index: number) => T) =>
    Array.from({ length: this.below(most + 1) }, (_, index) => make(index));
  bytes = (length: number) => Buffer.from(Array.from({ length }, () => this.below(256)));

  /** Changes, adds, removes or repeats a few bytes after the first `keep`, or cuts off the end. */
  damage(original: Buffer, keep = 0): Buffer {
    const at = keep + this.below(original.length - keep + 1);
    const byte = Buffer.of(this.chance(0.7) ? this.pick(TELLING_BYTES) : this.below(256));
    const [before, after] = [original.subarray(0, at), original.subarray(at)];
    const damaged = Buffer.concat(
      this.pick([
        [before, byte, after.subarray(1)],
        [before, byte, after.subarray(1)],
        [before, byte, after],
        [before, after.subarray(1 + this.below(3))],
        [before, after.subarray(0, this.below(12)), after],
        [before],
      ]),
    );
    return this.chance(0.2) ? this.damage(damaged, keep) : damaged;
  }
}

export function watching(...ids: string[]): WatchedIds {
  const watched = new WatchedIds();
  for (const id of ids) watched.add(id);
  return watched;
}

function namesIn({ bytes, spans, count }: ItemBytes): string[] {
  const decoder = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });
  return Array.from({ length: count }, (_, at) => decoder.decode(bytes.subarray(spans[2 * at], spans[2 * at + 1])));
}

/**
 * Holds a fast path to the ordinary one. Its screen turns down all that it is shown, so each record that the fast
 * path reads must be valid, with the very group and items that the ordinary path finds. Its weight may lack the last
 * decimals, but is never higher. With `watched`, it must also pass on every message with one of those ids.
 */
export class PathComparison {
  readonly counts = { fast: 0, ordinary: 0, error: 0 };
  private readonly fast;
  private readonly ordinary;
  /** Its screen wants everything, so it builds elements from its scans. */
  private readonly taking;
  private readonly watched;
  private readonly hasWhere;
  private shown;

  constructor(options: Omit<DecoderOptions, 'objective'>) {
    const objective = coverage() as Objective;
    const screenOf = (group: string) => ({
      mayStore: () => true,
      turnsDownItems: (weight: number, items: ItemBytes) => {
        this.shown = { group, weight, payload: [...new Set(namesIn(items))] };
        return true;
      },
    });
    this.fast = new MessageDecoder({ objective, ...options, screenOf });
    this.taking = new MessageDecoder({ objective, ...options, watched: undefined });
    // With no fast path, since its sets cannot read bytes.
    const plain = { ...objective, createSets: () => ({}) } as unknown as Objective;
    this.ordinary = new MessageDecoder({ objective: plain, ...options, watched: undefined });
    this.watched = options.watched;
    this.hasWhere = options.input.where !== undefined;
  }

  async check(message: TestMessage): Promise<void> {
    const span = spanOf(message);
    this.shown = undefined;
    const fast = await decodeFully(this.fast, span);
    const expected = outcomeOf(await decodeFully(this.ordinary, span));
    this.counts[fast.kind === 'turned-down' ? 'fast' : fast.kind === 'error' ? 'error' : 'ordinary']++;
    const taken = outcomeOf(await decodeFully(this.taking, span));
    if (!isDeepStrictEqual(taken, expected)) expect(taken, textsOf(message)).toEqual(expected);

    let found = outcomeOf(fast);
    if (fast.kind === 'turned-down' && !this.watched?.has(expected.id)) {
      // A row that where leaves out is turned down either way, or is a delete of an id that is not watched.
      if (this.hasWhere && expected.kind !== 'error' && !expected.payload) found = expected;
      else if (this.shown) found = { ...this.shown, id: expected.id };
      else if (this.watched && expected.kind === 'delete') found = expected;
    }
    const shortfall = expected.weight - found.weight;
    if (fast.kind === 'turned-down' && shortfall > 0 && shortfall <= 1e-13 * Math.max(1, expected.weight)) {
      found.weight = expected.weight;
    }
    if (!isDeepStrictEqual(found, expected)) expect(found, textsOf(message)).toEqual(expected);
  }
}

const textsOf = ({ key, value }: TestMessage): string =>
  JSON.stringify([key, value].map((bytes) => Buffer.from(bytes ?? '').toString('latin1')));
