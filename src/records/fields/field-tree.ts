import { type FieldPath, foldName } from './field-path.js';
import type { FieldMapping } from './mapping.js';

/** What a field can hold, as bits: first the parts of an element, then those of an envelope around it. */
export const PARTS = {
  ID: 1,
  WEIGHT: 2,
  PAYLOAD: 4,
  GROUP: 8,
  OP: 16,
  DELETED: 32,
  SCHEMA: 64,
  /** Something that only the ordinary path reads. */
  UNUSUAL: 128,
  /** A field of `where`. */
  CONDITION: 256,
} as const;

/** The fields that a mapping can look at. A decoder may skip all others. */
export interface FieldTree {
  /** The parts that this field holds. With none, it only leads to other fields. */
  parts: number;
  /** By folded name. */
  readonly children: Map<string, FieldTree>;
  /** Present if only this spelling of the field's name has its meaning. */
  exactName?: string;
  /** Present if text in the field is a decimal in base64. */
  scale?: number;
}

export const emptyTree = (): FieldTree => ({ parts: 0, children: new Map() });

/** Adds the field if the tree lacks it. */
export function childOf(tree: FieldTree, name: string): FieldTree {
  const folded = foldName(name);
  if (!tree.children.has(folded)) tree.children.set(folded, emptyTree());
  return tree.children.get(folded)!;
}

function addPath(root: FieldTree, path: FieldPath, part: number): void {
  for (const route of path.routes) route.reduce(childOf, root).parts |= part;
}

export function fieldTreeOf(mapping: FieldMapping, idIsGiven: boolean): FieldTree {
  const root = emptyTree();
  if (!idIsGiven) addPath(root, mapping.id, PARTS.ID);
  addPath(root, mapping.weight, PARTS.WEIGHT);
  addPath(root, mapping.payload, PARTS.PAYLOAD);
  for (const field of [...mapping.payloadFields, ...mapping.otherFields])
    addPath(root, field, mapping.where?.paths.includes(field) ? PARTS.CONDITION : PARTS.UNUSUAL);
  if (mapping.group) addPath(root, mapping.group, PARTS.GROUP);
  return root;
}

/** True for a field that holds a part and also leads to another, which the fast paths leave alone. */
export function isTangled(tree: FieldTree): boolean {
  return tree.parts !== 0 && tree.children.size > 0;
}
