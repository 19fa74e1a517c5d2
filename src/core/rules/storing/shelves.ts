// The best few elements of each value of a field, whatever the guesses make of them.
import { acceleratorsOf } from '../../accelerators.js';
import type { Element } from '../../element.js';
import type { SetFamily } from '../../objective.js';
import type { Problem } from '../../problem.js';

/** A field under `atMost` may have nearly as many values as there are elements, so only the best of all are kept. */
const MOST_FOR_A_LIMIT = 250;

interface Entry {
  readonly id: string;
  readonly value: string;
  readonly merit: number;
}

/** Puts an entry after all that are as good, and gives back the one that no longer fits. */
function insert(entries: Entry[], entry: Entry, size: number): Entry | undefined {
  entries.splice(entries.findLastIndex(({ merit }) => merit >= entry.merit) + 1, 0, entry);
  return entries.length > size ? entries.pop() : undefined;
}

const admits = (entries: readonly Entry[] | undefined, size: number, merit: number): boolean =>
  entries === undefined || entries.length < size || merit > entries.at(-1)!.merit;

/** The `size` elements of most merit for each value, and of those at most `most`. What it asks for only rises. */
class Ranking {
  private readonly byValue = new Map<string, Entry[]>();
  private readonly all: Entry[] = [];

  constructor(
    readonly field: string,
    /** It may not fall as the element's own value rises. */
    readonly meritOf: (weight: number, worth: () => number) => number,
    private readonly size: number,
    private readonly most = Infinity,
  ) {}

  wants(value: string, merit: number): boolean {
    return admits(this.byValue.get(value), this.size, merit) && admits(this.all, this.most, merit);
  }

  /** For an entry that it wants. Returns the one that gives way. */
  add(entry: Entry): Entry | undefined {
    const { byValue, all, most } = this;
    if (!byValue.has(entry.value)) byValue.set(entry.value, []);
    const peer = insert(byValue.get(entry.value)!, entry, this.size);
    if (most === Infinity) return peer;
    if (peer) all.splice(all.indexOf(peer), 1);
    const last = insert(all, entry, most);
    if (last) byValue.get(last.value)!.pop();
    if (last && byValue.get(last.value)!.length === 0) byValue.delete(last.value);
    return peer ?? last;
  }
}

/** The shelves depend only on the best elements that were added, so the stored ones are enough to restore them. */
export class Shelves<Payload> {
  private readonly rankings: Ranking[] = [];
  private readonly singles: SetFamily<Payload>;
  /** How many rankings hold each id. */
  private readonly held = new Map<string, number>();

  constructor({ objective, atLeast = {}, atMost = {}, budget = Infinity }: Problem<Payload>) {
    this.singles = objective.createSets();
    const cheapness = (weight: number): number => -weight;
    const size = (weight: number, worth: () => number): number => (weight > budget ? -1 : worth());
    const density = (weight: number, worth: () => number): number => size(weight, worth) / (weight || Number.MIN_VALUE);
    // The spare cheap one lets an answer lose an element and keep its minimum.
    for (const [field, count] of Object.entries(atLeast))
      this.rankings.push(new Ranking(field, cheapness, count + 1), new Ranking(field, density, 2 * count + 2));
    // Where places are scarce the large ones matter too, and the guesses ask only for density.
    for (const [field, count] of Object.entries(atMost))
      for (const merit of [size, density])
        this.rankings.push(new Ranking(field, merit, 2 * count + 2, MOST_FOR_A_LIMIT));
  }

  has(id: string): boolean {
    return this.held.has(id);
  }

  wants(element: Element<Payload>): boolean {
    return this.entriesFor(element).length > 0;
  }

  add(element: Element<Payload>): void {
    const { held } = this;
    for (const [ranking, entry] of this.entriesFor(element)) {
      held.set(entry.id, (held.get(entry.id) ?? 0) + 1);
      const gone = ranking.add(entry)?.id;
      if (gone === undefined) continue;
      if (held.get(gone) === 1) held.delete(gone);
      else held.set(gone, held.get(gone)! - 1);
    }
  }

  private entriesFor(element: Element<Payload>): [Ranking, Entry][] {
    const { id, weight, fields } = element;
    const { singles } = this;
    let [rough, exact]: (number | undefined)[] = [];
    const worth = (): number => (exact ??= singles.load(element));
    const quick = acceleratorsOf(singles);
    // Unlike a rough load, a lazy one takes off what the pins and the given records serve.
    const atMost = (): number =>
      exact ?? ((rough ??= quick.loadLazily?.(element) ?? quick.loadRoughly?.(element) ?? NaN) || worth());
    const entries: [Ranking, Entry][] = [];
    for (const ranking of this.rankings) {
      const value = fields?.[ranking.field];
      if (typeof value !== 'string' || !ranking.wants(value, ranking.meritOf(weight, atMost))) continue;
      const merit = ranking.meritOf(weight, worth);
      if (ranking.wants(value, merit)) entries.push([ranking, { id, value, merit }]);
    }
    return entries;
  }
}
