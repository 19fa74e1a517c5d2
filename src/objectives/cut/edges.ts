import { describeValue, RecordError } from '../../core/errors.js';
import { checkEntryCount, checkNameLength, readNames } from '../names.js';

/** The ids that an element has an edge to: a list where each edge weighs 1, or a map to weights. No self-loops. */
export type Edges = readonly string[] | Readonly<Record<string, number>>;

/** Leaves room to add up every edge's weight without overflow. */
const LARGEST_EDGE_WEIGHT = 1e100;

export function readEdges(raw: unknown, id: string): Edges {
  if (Array.isArray(raw)) {
    const names = readNames(raw, 'edges');
    return names.includes(id) ? names.filter((to) => to !== id) : names;
  }
  if (typeof raw !== 'object' || raw === null) {
    const expected = 'a list of ids, or a map from ids to weights';
    throw new RecordError('invalid-payload', `edges must be ${expected}, not ${describeValue(raw)}`);
  }
  const edges = raw instanceof Map ? [...(raw as Map<unknown, unknown>)] : Object.entries(raw);
  checkEntryCount(edges.length, 'edges');
  const checked = edges.map(([to, weight]) => readEdge(String(to), weight));
  return Object.fromEntries(checked.filter(([to, weight]) => to !== id && weight > 0));
}

function readEdge(to: string, raw: unknown): [string, number] {
  const weight = typeof raw === 'bigint' ? Number(raw) : raw;
  checkNameLength(to, 'edges');
  if (typeof weight === 'number' && weight >= 0 && weight <= LARGEST_EDGE_WEIGHT) return [to, weight];
  const fault =
    typeof weight === 'number' && weight < 0
      ? `has the negative weight ${weight}, and a cut with negative edges is not submodular`
      : `must weigh a number from 0 to ${LARGEST_EDGE_WEIGHT}, not ${describeValue(weight)}`;
  throw new RecordError('invalid-payload', `the edge to ${describeValue(to)} ${fault}`);
}

export function forEachEdge(edges: Edges, visit: (to: string, weight: number) => void): void {
  if (isList(edges)) for (const to of edges) visit(to, 1);
  else for (const to of Object.keys(edges)) visit(to, edges[to]!);
}

export const countOf = (edges: Edges): number => (isList(edges) ? edges : Object.keys(edges)).length;

/** In the order of `forEachEdge`. Undefined where each weighs 1. */
export const listedWeights = (edges: Edges): number[] | undefined => (isList(edges) ? undefined : Object.values(edges));

export function weightOf(edges: Edges): number {
  return isList(edges) ? edges.length : Object.values(edges).reduce((sum, weight) => sum + weight, 0);
}

export function isList(edges: Edges): edges is readonly string[] {
  return Array.isArray(edges);
}
