// The assignments of a matrix of distances or similarities. An element holds only which of its cells pass the limit.
import { type Assignment, byId } from '../../core/demand.js';
import type { ElementFile } from '../../records/files/element-file.js';
import { readRecords } from '../../records/files/index.js';
import { beforeTransposing } from '../../records/files/repeats/transpose.js';
import type { Found } from './plan.js';

type Cell = readonly [name: string, measure: number];

/** By group and chosen element: its items, each with its cell. */
async function chosenCells({ source, options }: ElementFile, { outcomes }: Found) {
  const { transpose, repeats, usualRule, objective } = options;
  const found = new Map(
    outcomes.map(({ group, chosen }) => [group, new Map(chosen.map(({ id }) => [id, [] as Cell[]]))]),
  );
  const rows = new Map([...found.keys()].map((group) => [group, new Map<string, Cell[]>()]));
  let latest: Cell[] = [];
  await readRecords(
    source,
    {
      ...options,
      objective: transpose ? beforeTransposing(objective) : objective,
      weights: undefined,
      onCells: (cells) => (latest = cells),
    },
    {
      invalid: () => undefined,
      element({ group, element: { id } }, _, place) {
        const [chosen, own] = [found.get(group), rows.get(group)];
        const cells = latest.splice(0).filter(([name]) => chosen?.has(transpose ? name : id));
        const rule = repeats ?? (place!.layout.holdsPairs ? 'merge' : usualRule);
        if (!own?.has(id) || rule === 'last') own?.set(id, cells);
        else if (rule !== 'first') for (const cell of cells) own.get(id)!.push(cell);
      },
    },
  );
  for (const [group, chosen] of found)
    for (const [id, cells] of rows.get(group)!)
      for (const [name, measure] of cells) chosen.get(transpose ? name : id)!.push([transpose ? id : name, measure]);
  return found;
}

/** Reads the file again, and gives each item to the nearest or most similar chosen element. */
export async function assignByCells(file: ElementFile, found: Found): Promise<void> {
  const [measure, sign] =
    file.options.within === undefined ? (['similarity', -1] as const) : (['distance', 1] as const);
  const cells = await chosenCells(file, found);
  for (const [at, answer] of found.answers.entries()) {
    const { group, chosen } = found.outcomes[at]!;
    const best = new Map<string, Assignment>();
    for (const { id } of chosen.toSorted(byId))
      for (const [item, cell] of cells.get(group)!.get(id)!)
        if (!best.has(item) || sign * cell < sign * best.get(item)![measure]!)
          best.set(item, { item, element: id, [measure]: cell });
    answer.measure = measure;
    answer.assignments = answer.account.assignments().map((plain) => best.get(plain.item) ?? plain);
  }
}
