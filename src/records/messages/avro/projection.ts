import { foldName } from '../../fields/field-path.js';
import type { FieldTree } from '../../fields/field-tree.js';
import type { AvroNode } from './schema.js';

export interface ProjectedField {
  readonly name: string;
  readonly type: AvroNode;
  /** Undefined for a field to skip. */
  readonly wanted: FieldTree | undefined;
}

/** Marks the fields of a record that the mapping looks at. A renamed field is found by its alias, and goes by it. */
export function projectFields(record: AvroNode, tree: FieldTree): ProjectedField[] {
  const taken = new Set(record.fields.map((field) => field.folded));
  return record.fields.map(({ name, folded, aliases, type }) => {
    if (tree.children.has(folded)) return { name, type, wanted: tree.children.get(folded) };
    const alias = aliases.find((other) => tree.children.has(foldName(other)) && !taken.has(foldName(other)));
    if (alias === undefined) return { name, type, wanted: undefined };
    taken.add(foldName(alias));
    return { name: alias, type, wanted: tree.children.get(foldName(alias)) };
  });
}
