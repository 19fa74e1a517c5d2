import type { RowGroup, SchemaElement, SchemaTree } from 'hyparquet';

// The libraries convert annotated values both ways, and lose bytes, digits and a map's order on the way. Given a
// schema without annotations, they carry each value as it is stored.

/** True for the usual three levels of a list. */
export function isStandardList({ element, children: [repeated, other] }: SchemaTree): boolean {
  if (!isList(element) || other || repeated?.element.repetition_type !== 'REPEATED') return false;
  const isOldForm = /^array$|_tuple$/.test(repeated.element.name);
  return !isOldForm && repeated.children.length === 1 && repeated.children[0]!.element.repetition_type !== 'REPEATED';
}

export const isList = ({ converted_type, logical_type }: SchemaElement): boolean =>
  (converted_type ?? logical_type?.type) === 'LIST';

function bare(node: SchemaTree, name: string, wrapsRepeats: boolean, isInList = false): SchemaElement[] {
  const { type, type_length, repetition_type, num_children } = node.element;
  const isStandard = isStandardList(node);
  const element: SchemaElement = {
    name,
    repetition_type,
    num_children,
    converted_type: isStandard ? 'LIST' : undefined,
    // Twelve plain bytes are encoded as an INT96 is, which the writer lacks.
    ...(type === 'INT96' ? { type: 'FIXED_LEN_BYTE_ARRAY', type_length: 12 } : { type, type_length }),
  };
  const below = node.children.flatMap((child) => bare(child, child.element.name, wrapsRepeats, isStandard));
  if (!wrapsRepeats || repetition_type !== 'REPEATED' || isInList) return [element, ...below];
  return [
    { name, repetition_type: 'REQUIRED', num_children: 1, converted_type: 'LIST' },
    { name: 'list', repetition_type, num_children: 1 },
    { ...element, repetition_type: 'REQUIRED' },
    ...below,
  ];
}

/**
 * Columns are named by their position, since their own names may repeat. The writer takes a repeated field only inside
 * a list, so `wrapsRepeats` puts it in one that adds no level to what is stored.
 */
export function bareSchema(root: SchemaTree, { wrapsRepeats = false } = {}): SchemaElement[] {
  const columns = root.children.flatMap((column, at) => bare(column, String(at), wrapsRepeats));
  return [{ name: root.element.name, num_children: root.children.length }, ...columns];
}

const leavesOf = (node: SchemaTree): SchemaTree[] => (node.element.type ? [node] : node.children.flatMap(leavesOf));

/** Gives the row groups' chunks the paths and types of another schema with the same leaves. */
export function relabel(groups: readonly RowGroup[], root: SchemaTree): RowGroup[] {
  const leaves = root.children.flatMap(leavesOf);
  return groups.map((group) => ({
    ...group,
    columns: group.columns.map((chunk, at) => ({
      ...chunk,
      meta_data: chunk.meta_data && {
        ...chunk.meta_data,
        path_in_schema: leaves[at]!.path,
        type: leaves[at]!.element.type!,
      },
    })),
  }));
}
