// The fields that a fast path must look at in each layout of a message, so that it reads what `changeIn` does.
import { foldName } from '../../fields/field-path.js';
import { childOf, emptyTree, type FieldTree, fieldTreeOf, PARTS } from '../../fields/field-tree.js';
import type { FieldMapping } from '../../fields/mapping.js';
import { type AvroNode, topFields } from '../avro/schema.js';
import { mapsEventByHand } from './change.js';
import type { DecimalRules } from './decimal-rules.js';
import type { Decimals } from './schema-decimals.js';

const { DELETED, OP, SCHEMA, UNUSUAL, WEIGHT } = PARTS;

/** An envelope's names are matched exactly, unlike the user's. */
function mark(tree: FieldTree, name: string, part: number): FieldTree {
  const field = childOf(tree, name);
  field.parts |= part;
  field.exactName = name;
  return tree;
}

/** A record that holds the mapped fields itself. */
export function recordTree(mapping: FieldMapping, idIsGiven: boolean): FieldTree {
  return mark(fieldTreeOf(mapping, idIsGiven), '__deleted', DELETED);
}

/** The same with no wrapper around it. If the mapping starts with `payload`, it may turn out to be the wrapper. */
export function bareRecordTree(mapping: FieldMapping, idIsGiven: boolean): FieldTree {
  const tree = recordTree(mapping, idIsGiven);
  return mapping.payloadIsUnder('payload') ? mark(tree, 'schema', SCHEMA) : tree;
}

/** A wrapper's payload, for a mapping that goes through it by hand. */
export function payloadTree(mapping: FieldMapping, idIsGiven: boolean): FieldTree {
  const wrapper = fieldTreeOf(mapping, idIsGiven);
  const tree = mark(childOf(wrapper, 'payload'), '__deleted', DELETED);
  // The mapping would start from these instead.
  for (const inner of [tree, tree.children.get('after')]) if (inner) markPayloadAsUnusual(inner, mapping);
  if (wrapper.children.has('schema')) tree.parts |= UNUSUAL;
  return tree;
}

/** An event, whose `after` holds the mapped fields. */
export function eventTree(mapping: FieldMapping, idIsGiven: boolean): FieldTree {
  const tree = emptyTree();
  tree.children.set('after', fieldTreeOf(mapping, idIsGiven));
  markPayloadAsUnusual(tree, mapping);
  return mark(mark(mark(tree, 'after', 0), 'op', OP), '__deleted', DELETED);
}

function markPayloadAsUnusual(tree: FieldTree, mapping: FieldMapping): void {
  for (const name of mapping.payloadHeads) childOf(tree, name).parts |= UNUSUAL;
}

/** Of the decimals in a wrapper's schema, a fast path reads only a weight. */
export function markDecimals(tree: FieldTree, { scale, fields }: Decimals): void {
  if (tree.parts === WEIGHT && scale !== undefined && tree.scale === undefined) tree.scale = scale;
  else if (tree.parts !== 0 || !fields) tree.parts |= UNUSUAL;
  for (const [name, decimals] of fields ?? []) {
    const field = tree.children.get(foldName(name));
    if (field) markDecimals(field, decimals);
  }
}

/** The same for those that `input.decimals` names. */
export function markNamedDecimals(tree: FieldTree, rules: DecimalRules): void {
  for (const [name, child] of tree.children) {
    if (child.parts === WEIGHT && typeof rules.weight === 'number') child.scale = rules.weight;
    else if (child.parts !== 0 && rules.scales.has(name)) child.parts |= UNUSUAL;
    markNamedDecimals(child, rules);
  }
}

/** An Avro schema tells its layout in advance. */
export function avroTree(root: AvroNode, mapping: FieldMapping, idIsGiven: boolean): FieldTree {
  const fields = topFields(root);
  const has = (name: string): boolean => fields.some((field) => field.name === name);
  const hasPayload = fields.some(({ name, aliases }) => [name, ...aliases].some((one) => mapping.payloadIsUnder(one)));
  if (!has('op') || (hasPayload && !mapsEventByHand(mapping))) return recordTree(mapping, idIsGiven);
  return has('after') && !hasPayload ? eventTree(mapping, idIsGiven) : mark(recordTree(mapping, idIsGiven), 'op', OP);
}
