import type { Element } from '../../core/element.js';
import { commonStart, type PoolSource, sourceOf } from '../../core/state/pool-source.js';
import { NameIndex } from '../coverage/name-index.js';
import { countOf, type Edges, forEachEdge, isList, listedWeights, weightOf } from './edges.js';

type Pool = readonly Element<Edges>[];

/** The edges within a pool, each listed at both its ends, and the weight that leaves each element. */
export interface Graph {
  readonly starts: Int32Array;
  readonly neighbours: Int32Array;
  /** Undefined if every edge weighs 1. */
  readonly weights: Float64Array | undefined;
  readonly outgoing: Float64Array;
}

/** A pool with numbers, from 1, for names. Element e has edges to `targets[starts[e] … starts[e + 1])`. */
interface NumberedPool {
  readonly pool: Pool;
  readonly names: NameIndex;
  readonly nameCount: number;
  readonly ids: Int32Array;
  readonly starts: Int32Array;
  readonly targets: Int32Array;
}

/** Looking a name up misses the cache twice in a large graph, so a source's pools do it only for their new elements. */
const latest = new WeakMap<PoolSource, NumberedPool>();

/** With `isLast`, no later pool needs the names outside this one, and they are all 0. */
function numberPool(pool: Pool, former: NumberedPool | undefined, isLast: boolean): NumberedPool {
  const starts = new Int32Array(pool.length + 1);
  pool.forEach(({ payload }, index) => (starts[index + 1] = starts[index]! + countOf(payload)));
  const [ids, targets] = [new Int32Array(pool.length), new Int32Array(starts[pool.length]!)];
  // Once most names must be left over from elements that have gone, it starts afresh.
  if (former && former.nameCount > 2 * (ids.length + targets.length)) former = undefined;
  const names = former?.names ?? new NameIndex();
  let nameCount = former?.nameCount ?? 0;
  const numberOf = (name: string): number => names.find(name) || (names.add(name, ++nameCount), nameCount);

  const kept = commonStart(pool, former?.pool ?? []);
  let end = 0;
  kept.forEach((position, index) => {
    ids[index] = former!.ids[position]!;
    const { starts: formerStarts, targets: formerTargets } = former!;
    for (let at = formerStarts[position]!; at < formerStarts[position + 1]!; at++) targets[end++] = formerTargets[at]!;
  });
  for (let index = kept.length; index < pool.length; index++) ids[index] = numberOf(pool[index]!.id);
  const append = (to: string): number => (targets[end++] = isLast ? names.find(to) : numberOf(to));
  for (let index = kept.length; index < pool.length; index++) forEachEdge(pool[index]!.payload, append);
  return { pool, names, nameCount, ids, starts, targets };
}

/** A counting sort of the edges' ends. */
function link({ pool, nameCount, ids, starts: firstEdges, targets }: NumberedPool): Graph {
  const indices = new Int32Array(nameCount + 1).fill(-1);
  ids.forEach((id, index) => (indices[id] = index));
  const starts = new Int32Array(pool.length + 1);
  for (let from = 0; from < pool.length; from++) {
    for (let at = firstEdges[from]!; at < firstEdges[from + 1]!; at++) {
      const to = indices[targets[at]!]!;
      if (to < 0) continue;
      starts[from + 1]!++;
      starts[to + 1]!++;
    }
  }
  for (let index = 0; index < pool.length; index++) starts[index + 1]! += starts[index]!;

  const next = starts.slice();
  const neighbours = new Int32Array(starts[pool.length]!);
  const weights = pool.every(({ payload }) => isList(payload)) ? undefined : new Float64Array(neighbours.length);
  const outgoing = new Float64Array(pool.length);
  for (let from = 0; from < pool.length; from++) {
    const [{ payload }, first] = [pool[from]!, firstEdges[from]!];
    const listed = listedWeights(payload);
    outgoing[from] = weightOf(payload);
    for (let at = first; at < firstEdges[from + 1]!; at++) {
      const to = indices[targets[at]!]!;
      if (to < 0) continue;
      const own = next[from]!++;
      const other = next[to]!++;
      neighbours[own] = to;
      neighbours[other] = from;
      if (weights) weights[own] = weights[other] = listed ? listed[at - first]! : 1;
    }
  }
  return { starts, neighbours, weights, outgoing };
}

export function graphOf(pool: Pool): Graph {
  const source = sourceOf(pool);
  const numbered = numberPool(pool, source && latest.get(source), source === undefined);
  if (source) latest.set(source, numbered);
  return link(numbered);
}
