// What an answer does: who serves what, and what each element is good for. Commands, pages and topics all show this.
import type { Assignment, DemandView, Served } from './demand.js';
import type { Element } from './element.js';
import { UsageError } from './errors.js';
import type { Objective, Selection } from './objective.js';
import { ROUNDING } from './paper/stream.js';
import { bonusOf } from './rules/fields.js';
import type { ByField } from './rules/options.js';
import { RankQueue } from './search/rank-queue.js';

/** One chosen element's part in the answer. */
export interface Ranked {
  readonly id: string;
  readonly weight: number;
  /** What it adds to those ranked before it. */
  readonly gain: number;
  /** The value of those and itself, with the given records. */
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

/** The rules that add to f. A problem will do. */
interface Additions<Payload> {
  readonly given?: readonly Element<Payload>[];
  readonly bonus?: ByField;
}

type Moves = Pick<Selection, 'gain' | 'loss' | 'add' | 'remove'>;

export class Account<Payload = unknown> {
  /** The chosen elements, and then the given records, which serve as they do. */
  readonly serving: readonly Element<Payload>[];
  private parts: Served[] | undefined;

  /** The items of `known` belong to the demand too, where no setting lists all of it. */
  constructor(
    readonly objective: Objective<Payload>,
    readonly chosen: readonly Element<Payload>[],
    private readonly known: readonly Element<Payload>[] = chosen,
    private readonly rules: Additions<Payload> = {},
  ) {
    this.serving = rules.given ? [...chosen, ...rules.given] : chosen;
  }

  /** Every item or point, with who serves it and what it lacks. */
  served(): readonly Served[] {
    return (this.parts ??= demandOf(this.objective).served(this.serving, this.known));
  }

  assignments(): Assignment[] {
    return this.served().map(assignmentOf);
  }

  uncovered(): Served[] {
    const parts = this.parts ?? demandOf(this.objective).served(this.serving, this.known, true);
    return parts.filter(({ missing }) => missing > 0);
  }

  /** In greedy order, by gain for each unit of weight. */
  ranking(): Ranked[] {
    const { objective, chosen, serving, rules } = this;
    const selection = this.selectionOf(serving);
    const dependents = objective.demand?.dependents(serving);
    let value = rules.given ? objective.value(rules.given) : 0;
    return addGreedily(selection, chosen).map(({ index, gain }) => {
      const { id, weight } = chosen[index]!;
      const items = dependents && { items: dependents[index]! };
      return { id, weight, gain, value: (value += gain), loss: selection.loss(index), ...items };
    });
  }

  /**
   * For an element that is not chosen. Those in `kept`, such as the pins, are never needless, and nor is one without
   * which `allows` refuses the rest.
   */
  ifAdded(
    element: Element<Payload>,
    kept: readonly string[] = [],
    allows?: (rest: readonly Element<Payload>[]) => boolean,
  ): Addition {
    const { objective, chosen, serving } = this;
    const all = [...serving, element];
    const selection = this.selectionOf(all);
    for (const index of chosen.keys()) selection.add(index);
    const lossesBefore = chosen.map((_, index) => selection.loss(index));
    const gain = selection.gain(serving.length);
    selection.add(serving.length);

    const noise = ROUNDING * Math.abs(objective.value(serving));
    const needless = new Set<string>();
    let spare = gain;
    for (const index of [...chosen.keys()].sort((a, b) => chosen[b]!.weight - chosen[a]!.weight)) {
      const [{ id }, loss] = [chosen[index]!, selection.loss(index)];
      if (loss > spare + noise || kept.includes(id)) continue;
      const others = allows ? chosen.filter((other) => other.id !== id) : [];
      // One that could go as it is owes that to nothing new.
      if (lossesBefore[index]! <= noise && allows?.(others) !== false) continue;
      if (allows?.([...others.filter((other) => !needless.has(other.id)), element]) === false) continue;
      selection.remove(index);
      spare -= loss;
      needless.add(id);
    }
    return {
      gain,
      ...(objective.demand && { items: objective.demand.dependents(all).at(-1)! }),
      needless: [...needless],
    };
  }

  /** `pool` starts with `serving`. The selection has the given records, and counts the bonus of all others. */
  private selectionOf(pool: readonly Element<Payload>[]): Moves {
    const selection = this.objective.createSelection(pool);
    for (let index = this.chosen.length; index < this.serving.length; index++) selection.add(index);
    return {
      gain: (index) => selection.gain(index) + bonusOf(this.rules, pool[index]!),
      loss: (index) => selection.loss(index) + bonusOf(this.rules, pool[index]!),
      add: (index) => selection.add(index),
      remove: (index) => selection.remove(index),
    };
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
function addGreedily(selection: Moves, elements: readonly Element[]): { index: number; gain: number }[] {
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
