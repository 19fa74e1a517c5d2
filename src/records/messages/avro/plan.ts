import { type FieldTree, isTangled } from '../../fields/field-tree.js';
import type { AvroCursor } from './cursor.js';
import { projectFields } from './projection.js';
import type { AvroNode } from './schema.js';

/** What the fast path does with one value. It returns false to give up. */
export type Scan = () => boolean;

export interface Scans {
  /** For a value that holds these parts, and lies inside `depth` records. Undefined if its type does not fit them. */
  forParts(node: AvroNode, parts: number, depth: number): Scan | undefined;
  readonly noRow: Scan;
}

const GIVE_UP: Scan = () => false;

/** Unions of records under a long path multiply, so a plan stops growing here. */
const MAX_STEPS = 10_000;

const isInteger = (node: AvroNode): boolean => node.kind === 'long' || node.kind === 'int';
const isAsciiEnum = (node: AvroNode): boolean => node.kind === 'enum' && /^\w*$/.test(node.symbols.join(''));
export const isName = (node: AvroNode): boolean => node.kind === 'string' || isInteger(node) || isAsciiEnum(node);

export function isNumber(node: AvroNode): boolean {
  const isDecimal = node.logical === 'decimal' || node.logical === 'scaled';
  return node.kind === 'double' || node.kind === 'float' || isDecimal || isInteger(node);
}

/** The items of one element lie all in the message or all in a buffer of ours, so they must be of one kind. */
export function isItemList(node: AvroNode): boolean {
  if (node.kind !== 'array') return false;
  const item = node.children[0]!;
  const branches = item.kind === 'union' ? item.children.filter((branch) => branch.kind !== 'null') : [item];
  return branches.length === 1 && isName(branches[0]!);
}

export function planFor(root: AvroNode, fields: FieldTree, cursor: AvroCursor, scans: Scans): Scan {
  let stepsLeft = MAX_STEPS;

  function plan(node: AvroNode, tree: FieldTree | undefined, depth: number): Scan {
    if (--stepsLeft < 0) return GIVE_UP;
    if (tree === undefined) {
      return () => {
        cursor.skip(node, depth);
        return true;
      };
    }
    const isTooDeep = depth >= cursor.maxDepth && (node.kind === 'record' || node.kind === 'array');
    if (isTooDeep || isTangled(tree)) return GIVE_UP;
    if (node.kind === 'union') {
      const branches = node.children.map((branch) => plan(branch, tree, depth));
      return () => branches[cursor.choice(branches.length)]!();
    }
    if (tree.parts !== 0) return scans.forParts(node, tree.parts, depth) ?? GIVE_UP;
    if (node.kind !== 'record') return node.kind === 'null' ? scans.noRow : GIVE_UP;

    const projected = projectFields(node, tree);
    const wanted = projected.flatMap((field) => field.wanted ?? []);
    const isMisspelt = projected.some(({ name, wanted }) => name !== (wanted?.exactName ?? name));
    if (isMisspelt || new Set(wanted).size < wanted.length) return GIVE_UP;
    const steps = projected.map((field) => plan(field.type, field.wanted, depth + 1));
    return () => steps.every((step) => step());
  }

  return plan(root, fields, 0);
}
