// Dynamic set cover: the sets are fixed, and items are wanted and then no longer wanted, one at a time.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { createRandom, randomBelow } from '../../src/core/search/random.js';
import { coverage, Engine } from '../../src/index.js';
import { offlineGreedy } from '../offline-greedy.js';
import type { Row } from '../report.js';

const CHANGES_PER_ANSWER = 200;
/** The best average cover of Uzrad's four algorithms on his file, and the fewest moves for each change. */
const UZRAD = { sets: 348, moves: 0.7 };

/** An item with the sets that have it, or with none if it is no longer wanted. */
type Change = readonly [item: string, ...sets: string[]];

/** After a `#` line, `0 item sets…` wants an item and `1 item` ends that. */
function readChanges(path: string): Change[] {
  const lines = gunzipSync(readFileSync(path)).toString().trim().split('\n').slice(1);
  return lines.map((line) => line.trim().split(/\s+/).slice(1) as unknown as Change);
}

/** A window of 600 slides over 6,000 items, each in about 9 sets. The higher the skew, the more some sets dominate. */
function generateChanges(setCount: number, skew: number): Change[] {
  const random = createRandom(1);
  const set = (): string => String(Math.floor(setCount * random() ** skew));
  return Array.from({ length: 6000 }, (_, item): Change[] => [
    [String(item), ...new Set(Array.from({ length: 2 + randomBelow(random, 15) }, set))],
    ...(item >= 600 ? [[String(item - 600)] as const] : []),
  ]).flat();
}

/** The averages over all answers, beside the cover that greedy finds afresh each time. */
async function follow(changes: readonly Change[]) {
  const itemsOf = new Map<string, string[]>();
  for (const [item, ...sets] of changes) {
    for (const set of sets) if (!itemsOf.get(set)?.push(item)) itemsOf.set(set, [item]);
  }
  const records = [...itemsOf].map(([id, items]) => ({ id, items }));
  const elements = records.map(({ id, items }) => ({ id, weight: 1, payload: items }));
  const engine = new Engine({ objective: coverage({ needs: [] }), target: '100%', changeCost: 0.05, effort: 0.1 });
  const wanted = new Set<string>();
  const sums = { sets: 0, greedy: 0, stored: 0, moves: 0, answers: 0 };
  let former = new Set<string>();
  for (const [index, [id, ...sets]] of changes.entries()) {
    if (sets.length > 0) {
      engine.addDemand({ id });
      wanted.add(id);
    } else {
      engine.removeDemand(id);
      wanted.delete(id);
    }
    if ((index + 1) % CHANGES_PER_ANSWER !== 0) continue;
    await engine.review((offer) => records.forEach((record) => offer(record)));
    const { elements: cover, storedElements } = engine.finish();
    const covered = new Set(cover.flatMap((set) => itemsOf.get(set)!));
    if (![...wanted].every((item) => covered.has(item))) throw new Error(`no cover after ${index + 1} changes`);
    sums.moves += former.size + cover.length - 2 * cover.filter((set) => former.has(set)).length;
    sums.sets += cover.length;
    sums.greedy += offlineGreedy(coverage({ needs: wanted }), elements, { target: wanted.size }).weight;
    sums.stored += storedElements / records.length;
    sums.answers++;
    former = new Set(cover);
  }
  const { answers } = sums;
  const moves = sums.moves / (answers * CHANGES_PER_ANSWER);
  return { sets: sums.sets / answers, greedy: sums.greedy / answers, stored: sums.stored / answers, moves };
}

export async function dynamicCoverRows(dataFolder: string | undefined): Promise<Row[]> {
  const rows: Row[] = [];
  const add = async (measure: string, changes: readonly Change[], other?: typeof UZRAD): Promise<void> => {
    const { sets, greedy, stored, moves } = await follow(changes);
    const [ofOther, ratios] = other
      ? [`; Uzrad: ${other.sets} sets, ${other.moves} moves`, [greedy / sets, other.sets / sets, other.moves / moves]]
      : ['', [greedy / sets]];
    rows.push({
      measure,
      ours: `${sets.toFixed(1)} sets, ${moves.toFixed(2)} moves a change, ${(100 * stored).toFixed(0)}% stored`,
      beside: `fresh greedy: ${greedy.toFixed(1)} sets${ofOther}`,
      ratio: ratios.map((ratio) => `${(1 / ratio).toFixed(2)}×`).join(', '),
    });
  };
  if (dataFolder) await add('dataset004', readChanges(join(dataFolder, 'dynamic/dataset004.hgr.gz')), UZRAD);
  await add('20,000 even sets', generateChanges(20_000, 1));
  await add('20,000 skewed sets', generateChanges(20_000, 2));
  await add('2,000 even sets', generateChanges(2000, 1));
  return rows;
}
