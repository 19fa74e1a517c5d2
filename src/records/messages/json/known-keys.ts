import { foldName } from '../../fields/field-path.js';
import { type FieldTree, isTangled } from '../../fields/field-tree.js';
import { TextCache } from '../text-cache.js';

/** What the mapping makes of a key. */
interface KeyMeaning {
  /** Marks the key as seen in its object. It is 0 for a key that is not mapped. */
  readonly bit: number;
  readonly parts: number;
  /** Present if the key leads to mapped fields. */
  readonly inner: KnownKeys | undefined;
  readonly scale: number | undefined;
}

/** The keys met at one level of the records. One that only the ordinary path can read has no meaning. */
export type KnownKeys = TextCache<KeyMeaning | undefined>;

const UNMAPPED: KeyMeaning = { bit: 0, parts: 0, inner: undefined, scale: undefined };

export function knownKeys(tree: FieldTree): KnownKeys {
  const meanings = new Map(
    [...tree.children].map(([name, child], index) => {
      const inner = child.parts === 0 ? knownKeys(child) : undefined;
      return [name, isTangled(child) ? undefined : { bit: 1 << index, parts: child.parts, inner, scale: child.scale }];
    }),
  );
  return new TextCache((written) => {
    const name = foldName(written);
    if (written !== (tree.children.get(name)?.exactName ?? written)) return undefined;
    return meanings.has(name) ? meanings.get(name) : UNMAPPED;
  });
}
