import { foldName } from '../../fields/field-path.js';
import { type FieldTree, isTangled } from '../../fields/field-tree.js';
import { type CachedText, startsWithBytes, TextCache } from '../text-cache.js';
import { ASCII } from './ascii.js';
import { skipName } from './skip.js';

const { QUOTE } = ASCII;
const MAX_PREDICTED_KEYS = 128;

/** What the mapping makes of a key. */
interface KeyMeaning {
  /** Marks the key as seen in its object. It is 0 for a key that is not mapped. */
  readonly bit: number;
  readonly parts: number;
  /** Present if the key leads to mapped fields. */
  readonly inner: KnownKeys | undefined;
  readonly scale: number | undefined;
}

/** A key's bytes, with its quotes. One that only the ordinary path can read has no meaning. */
type Key = CachedText<KeyMeaning | undefined>;

const UNMAPPED: KeyMeaning = { bit: 0, parts: 0, inner: undefined, scale: undefined };

/** The keys met at one level of the records. A topic's records mostly repeat their keys in order, so that is tried first. */
export class KnownKeys {
  private readonly keys: TextCache<Key['value']>;
  private readonly lastAt: Key[] = [];

  constructor(tree: FieldTree) {
    const children = [...tree.children.values()];
    const inner = children.map((child) => (child.parts === 0 ? new KnownKeys(child) : undefined));
    this.keys = new TextCache((quoted) => {
      const written = quoted.slice(1, -1);
      const child = tree.children.get(foldName(written));
      if (!child) return UNMAPPED;
      if (isTangled(child) || written !== (child.exactName ?? written)) return undefined;
      const index = children.indexOf(child);
      return { bit: 1 << index, parts: child.parts, inner: inner[index], scale: child.scale };
    });
  }

  /** Key number `index` of its object, which starts at `at`. */
  find(bytes: Buffer, at: number, end: number, index: number): Key | undefined {
    const predicted = this.lastAt[index];
    if (predicted && startsWithBytes(bytes, at, end, predicted.bytes)) return predicted;
    const after = bytes[at] === QUOTE ? skipName(bytes, at, end) : -1;
    const key = after < 0 ? undefined : this.keys.get(bytes, at, after);
    if (key && index < MAX_PREDICTED_KEYS) this.lastAt[index] = key;
    return key;
  }
}
