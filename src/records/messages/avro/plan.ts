import { type FieldTree, isTangled, PARTS } from '../../fields/field-tree.js';
import { projectFields } from './projection.js';
import type { AvroNode } from './schema.js';

export type Action =
  'skip' | 'record' | 'union' | 'id' | 'weight' | 'items' | 'group' | 'op' | 'deleted' | 'no-row' | 'give-up';

/** What the fast path does with one value. */
export interface Step {
  readonly action: Action;
  readonly node: AvroNode;
  /** How many records lie around the value. */
  readonly depth: number;
  /** A step for each of a record's fields, or for each of a union's branches. */
  readonly inner: readonly Step[];
}

/** Unions of records under a long path multiply, so a plan stops growing here. */
const MAX_STEPS = 10_000;

const isInteger = (node: AvroNode): boolean => node.kind === 'long' || node.kind === 'int';
const isAsciiEnum = (node: AvroNode): boolean => node.kind === 'enum' && /^\w*$/.test(node.symbols.join(''));
const isName = (node: AvroNode): boolean => node.kind === 'string' || isInteger(node) || isAsciiEnum(node);

function isNumber(node: AvroNode): boolean {
  const isDecimal = node.logical === 'decimal' || node.logical === 'scaled';
  return node.kind === 'double' || node.kind === 'float' || isDecimal || isInteger(node);
}

/** The items of one element lie all in the message or all in a buffer of ours, so they must be of one kind. */
function isItemList(node: AvroNode): boolean {
  if (node.kind !== 'array') return false;
  const item = node.children[0]!;
  const branches = item.kind === 'union' ? item.children.filter((branch) => branch.kind !== 'null') : [item];
  return branches.length === 1 && isName(branches[0]!);
}

function actionFor(node: AvroNode, parts: number): Action {
  if (parts === PARTS.ID && (isName(node) || node.logical === 'uuid')) return 'id';
  if (parts === PARTS.WEIGHT && isNumber(node)) return 'weight';
  if (parts === PARTS.PAYLOAD && isItemList(node)) return 'items';
  if (parts === PARTS.GROUP && isName(node)) return 'group';
  if (parts === PARTS.OP && node.kind === 'string') return 'op';
  if (parts === PARTS.DELETED && (node.kind === 'string' || node.kind === 'boolean')) return 'deleted';
  if (parts === PARTS.DELETED && node.kind === 'null') return 'skip';
  return 'give-up';
}

export function planFor(root: AvroNode, fields: FieldTree, maxDepth: number): Step {
  let stepsLeft = MAX_STEPS;

  function plan(node: AvroNode, tree: FieldTree | undefined, depth: number): Step {
    const step = (action: Action, inner: Step[] = []): Step => ({ action, node, depth, inner });
    if (--stepsLeft < 0) return step('give-up');
    if (tree === undefined) return step('skip');
    const isTooDeep = depth >= maxDepth && (node.kind === 'record' || node.kind === 'array');
    if (isTooDeep || isTangled(tree)) return step('give-up');
    if (node.kind === 'union') {
      const branches = node.children.map((branch) => plan(branch, tree, depth));
      return step('union', branches);
    }
    if (tree.parts !== 0) return step(actionFor(node, tree.parts));
    if (node.kind !== 'record') return step(node.kind === 'null' ? 'no-row' : 'give-up');

    const projected = projectFields(node, tree);
    const wanted = projected.flatMap((field) => field.wanted ?? []);
    const isMisspelt = projected.some(({ name, wanted }) => name !== (wanted?.exactName ?? name));
    if (isMisspelt || new Set(wanted).size < wanted.length) return step('give-up');
    const steps = projected.map((field) => plan(field.type, field.wanted, depth + 1));
    return step('record', steps);
  }

  return plan(root, fields, 0);
}
