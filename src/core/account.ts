// What an answer does: who serves what, and what each element is good for. Commands, pages and topics all show this.
import type { Assignment, DemandView, Served } from './demand.js';
import type { Element } from './element.js';
import { UsageError } from './errors.js';
import type { Objective, Selection } from './objective.js';
import { ROUNDING } from './paper/stream.js';
import { RankQueue } from './search/rank-queue.js';

/** One chosen element's part in the answer. */
export interface Ranked {
  readonly id: string;
  readonly weight: number;
  /** What it adds to those ranked before it. */
  readonly gain: number;
  /** The value of those and itself. */
  readonly value: number;
  /** What it alone provides: f(S) − f(S − x). */
  readonly loss: number;
  /** The items or points that would be served less without it, if the objective has a demand. */
  readonly items?: string[];
}

/** What one more element would do to the answer. */
export interface Addition {
  readonly gain: number;
  /** The items or points that it would serve better, if the objective has a demand. */
  readonly items?: string[];
  /** The chosen elements that could then all go, with no less value than the answer has now. */
  readonly needless: string[];
}

export class Account<Payload = unknown> {
  private parts: Served[] | undefined;

  /** The items of `known` belong to the demand too, where no setting lists all of it. */
  constructor(
    readonly objective: Objective<Payload>,
    readonly chosen: readonly Element<Payload>[],
    private readonly known: readonly Element<Payload>[] = chosen,
  ) {}

  /** Every item or point, with who serves it and what it lacks. */
  served(): readonly Served[] {
    return (this.parts ??= demandOf(this.objective).served(this.chosen, this.known));
  }

  assignments(): Assignment[] {
    return this.served().map(assignmentOf);
  }

  uncovered(): Served[] {
    const parts = this.parts ?? demandOf(this.objective).served(this.chosen, this.known, true);
    return parts.filter(({ missing }) => missing > 0);
  }

  /** In greedy order, by gain for each unit of weight. */
  ranking(): Ranked[] {
    const { objective, chosen } = this;
    const selection = objective.createSelection(chosen);
    const dependents = objective.demand?.dependents(chosen);
    let value = 0;
    return addGreedily(selection, chosen).map(({ index, gain }) => {
      const { id, weight } = chosen[index]!;
      const items = dependents && { items: dependents[index]! };
      return { id, weight, gain, value: (value += gain), loss: selection.loss(index), ...items };
    });
  }

  /** For an element that is not chosen. Those in `kept`, such as the pins, are never needless. */
  ifAdded(element: Element<Payload>, kept: readonly string[] = []): Addition {
    const { objective, chosen } = this;
    const all = [...chosen, element];
    const selection = objective.createSelection(all);
    for (const index of chosen.keys()) selection.add(index);
    const lossesBefore = chosen.map((_, index) => selection.loss(index));
    const gain = selection.gain(chosen.length);
    selection.add(chosen.length);

    const noise = ROUNDING * Math.abs(objective.value(chosen));
    const needless: string[] = [];
    let spare = gain;
    for (const index of [...chosen.keys()].sort((a, b) => chosen[b]!.weight - chosen[a]!.weight)) {
      const loss = selection.loss(index);
      // One that could go as it is owes that to nothing new.
      if (loss > spare + noise || lossesBefore[index]! <= noise || kept.includes(chosen[index]!.id)) continue;
      selection.remove(index);
      spare -= loss;
      needless.push(chosen[index]!.id);
    }
    return { gain, ...(objective.demand && { items: objective.demand.dependents(all).at(-1)! }), needless };
  }
}

/** Throws a UsageError if the objective has nothing to assign. */
export function demandOf<Payload>({ name, demand }: Objective<Payload>): DemandView<Payload> {
  if (demand) return demand;
  throw new UsageError(
    `${name} has no items or points to assign; coverage, diverse-coverage, radius and facility-location have`,
  );
}

export function assignmentOf({ item, element, distance, similarity }: Assignment): Assignment {
  return {
    item,
    element,
    ...(distance !== undefined && { distance }),
    ...(similarity !== undefined && { similarity }),
  };
}

/** Lazy greedy that goes on until every element is added. */
function addGreedily(selection: Selection, elements: readonly Element[]): { index: number; gain: number }[] {
  const rankOf = (index: number, gain: number): number => gain && gain / elements[index]!.weight;
  const queue = new RankQueue(elements.length);
  for (const index of elements.keys()) queue.append(index, rankOf(index, selection.gain(index)));
  queue.arrange();
  const added = [];
  while (queue.size > 0) {
    const index = queue.top;
    const gain = selection.gain(index);
    if (!queue.confirmTop(rankOf(index, gain))) continue;
    selection.add(index);
    added.push({ index, gain });
  }
  return added;
}
