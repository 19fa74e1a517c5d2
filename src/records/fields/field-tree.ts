import { type FieldPath, foldName } from './field-path.js';
import type { FieldMapping } from './mapping.js';

/** The parts of an element, as bits. */
export const PARTS = { ID: 1, WEIGHT: 2, PAYLOAD: 4, GROUP: 8 } as const;

/** The fields that a mapping can look at. A decoder may skip all others. */
export interface FieldTree {
  /** The parts that this field holds. With none, it only leads to other fields. */
  parts: number;
  /** By folded name. */
  readonly children: Map<string, FieldTree>;
}

const emptyTree = (): FieldTree => ({ parts: 0, children: new Map() });

function addPath(root: FieldTree, path: FieldPath, part: number): void {
  for (const route of path.routes) {
    let tree = root;
    for (const name of route.map(foldName)) {
      if (!tree.children.has(name)) tree.children.set(name, emptyTree());
      tree = tree.children.get(name)!;
    }
    tree.parts |= part;
  }
}

export function fieldTreeOf(mapping: FieldMapping, idIsGiven: boolean): FieldTree {
  const root = emptyTree();
  if (!idIsGiven) addPath(root, mapping.id, PARTS.ID);
  addPath(root, mapping.weight, PARTS.WEIGHT);
  addPath(root, mapping.payload, PARTS.PAYLOAD);
  if (mapping.group) addPath(root, mapping.group, PARTS.GROUP);
  return root;
}

/** True for a field that holds a part and also leads to another, which the fast paths leave alone. */
export function isTangled(tree: FieldTree): boolean {
  return tree.parts !== 0 && tree.children.size > 0;
}
