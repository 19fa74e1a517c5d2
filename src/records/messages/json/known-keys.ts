import { foldName } from '../../fields/field-path.js';
import { type FieldTree, isTangled } from '../../fields/field-tree.js';
import { TextCache } from '../text-cache.js';
import { ASCII } from './ascii.js';
import { skipColon, skipPlainText, skipSpace } from './skip.js';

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

/** The text from the brace or comma before a key up to its value, which is at least four bytes: `{"":`. */
export interface KeyText extends KeyMeaning {
  readonly length: number;
  /** Its first and last four bytes, and the words between. They may overlap. */
  readonly head: number;
  readonly tail: number;
  readonly middle: Int32Array;
}

const UNMAPPED: KeyMeaning = { bit: 0, parts: 0, inner: undefined, scale: undefined };

function keyTextOf(text: string, { bit, parts, inner, scale }: KeyMeaning): KeyText {
  const bytes = Buffer.from(text);
  const { length } = bytes;
  const wordAt = (at: number): number => bytes.readInt32LE(at);
  const middle = Int32Array.from({ length: Math.max(0, Math.ceil(length / 4) - 2) }, (_, word) => wordAt(4 * word + 4));
  return { bit, parts, inner, scale, length, head: wordAt(0), tail: wordAt(length - 4), middle };
}

function isAt(view: DataView, at: number, end: number, key: KeyText): boolean {
  const { length } = key;
  if (at + length > end || view.getInt32(at, true) !== key.head) return false;
  for (let offset = 4; offset < length - 4; offset += 4) {
    if (view.getInt32(at + offset, true) !== key.middle[(offset >> 2) - 1]) return false;
  }
  return view.getInt32(at + length - 4, true) === key.tail;
}

/** The keys met at one level of the records. A topic's records mostly repeat their keys in order, so that is tried first. */
export class KnownKeys {
  private readonly keys: TextCache<KeyText | undefined>;
  private readonly lastAt: KeyText[] = [];

  constructor(tree: FieldTree) {
    const meanings = new Map(
      [...tree.children].map(([name, child], index) => {
        const inner = child.parts === 0 ? new KnownKeys(child) : undefined;
        return [
          name,
          isTangled(child) ? undefined : { bit: 1 << index, parts: child.parts, inner, scale: child.scale },
        ];
      }),
    );
    this.keys = new TextCache((text) => {
      const written = text.slice(text.indexOf('"') + 1, text.lastIndexOf('"'));
      const name = foldName(written);
      if (written !== (tree.children.get(name)?.exactName ?? written)) return undefined;
      const meaning = meanings.has(name) ? meanings.get(name) : UNMAPPED;
      return meaning && keyTextOf(text, meaning);
    });
  }

  /** Key number `index` of its object, whose brace or comma is at `at`. Undefined if it is unusual. */
  find(bytes: Buffer, view: DataView, at: number, end: number, index: number): KeyText | undefined {
    if (index < this.lastAt.length) {
      const predicted = this.lastAt[index]!;
      if (isAt(view, at, end, predicted)) return predicted;
    }
    return this.learn(bytes, at, end, index);
  }

  private learn(bytes: Buffer, at: number, end: number, index: number): KeyText | undefined {
    const open = skipSpace(bytes, at + 1, end);
    const close = open < end && bytes[open] === QUOTE ? skipPlainText(bytes, open + 1, end) : -1;
    const value = close >= 0 && bytes[close] === QUOTE ? skipColon(bytes, close + 1, end) : -1;
    const key = value >= 0 ? this.keys.get(bytes, at, value)?.value : undefined;
    if (key && index < MAX_PREDICTED_KEYS) this.lastAt[index] = key;
    return key;
  }
}
