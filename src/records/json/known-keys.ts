import { foldName } from '../field-path.js';
import { type FieldTree, isTangled } from '../field-tree.js';
import { type CachedText, startsWithBytes, TextCache } from '../text-cache.js';
import { ASCII } from './ascii.js';
import { skipPlainText } from './skip.js';

const { QUOTE } = ASCII;
const MAX_PREDICTED_KEYS = 128;

/** What the mapping makes of a key. */
export interface KeyMeaning {
  /** Marks the key as seen in its object. It is 0 for a key that is not mapped. */
  readonly bit: number;
  readonly parts: number;
  /** Present if the key leads to mapped fields. */
  readonly inner: KnownKeys | undefined;
}

const UNMAPPED: KeyMeaning = { bit: 0, parts: 0, inner: undefined };

/** The keys met at one level of the records. A topic's records mostly repeat their keys in order, so that is tried first. */
export class KnownKeys {
  private readonly keys: TextCache<KeyMeaning | undefined>;
  private readonly lastAt: CachedText<KeyMeaning | undefined>[] = [];

  constructor(tree: FieldTree) {
    const meanings = new Map(
      [...tree.children].map(([name, child], index) => {
        const inner = child.parts === 0 ? new KnownKeys(child) : undefined;
        return [name, isTangled(child) ? undefined : { bit: 1 << index, parts: child.parts, inner }];
      }),
    );
    this.keys = new TextCache((quoted) => {
      const name = foldName(quoted.slice(1, -1));
      return meanings.has(name) ? meanings.get(name) : UNMAPPED;
    });
  }

  /** The key, quotes included, that starts at `at` as number `index` of its object. Undefined if it is unusual. */
  find(bytes: Buffer, at: number, end: number, index: number): CachedText<KeyMeaning | undefined> | undefined {
    if (index < this.lastAt.length) {
      const predicted = this.lastAt[index]!;
      if (startsWithBytes(bytes, at, end, predicted.bytes)) return predicted;
    }
    return this.learn(bytes, at, end, index);
  }

  private learn(bytes: Buffer, at: number, end: number, index: number): CachedText<KeyMeaning | undefined> | undefined {
    const close = at < end && bytes[at] === QUOTE ? skipPlainText(bytes, at + 1, end) : -1;
    const key = close >= 0 && bytes[close] === QUOTE ? this.keys.get(bytes, at, close + 1) : undefined;
    if (key && index < MAX_PREDICTED_KEYS) this.lastAt[index] = key;
    return key;
  }
}
