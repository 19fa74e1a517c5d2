// The paper's algorithms written down as plainly as possible, sharing no code with the engine.

export interface PlainElement<Payload> {
  id: string;
  weight: number;
  payload: Payload;
}

/** One of STREAM's sets. */
export interface PlainSet<Payload> {
  gain(element: PlainElement<Payload>): number;
  add(element: PlainElement<Payload>): void;
}

/** Coverage with a hash set of the items covered. */
export function hashSet(): PlainSet<readonly string[]> {
  const covered = new Set<string>();
  return {
    gain({ payload }) {
      let gain = 0;
      for (const item of payload) if (!covered.has(item)) gain++;
      return gain;
    },
    add({ payload }) {
      for (const item of payload) covered.add(item);
    },
  };
}

/** Any f, evaluated twice for each gain. */
export function oracleSet<Payload>(f: (elements: PlainElement<Payload>[]) => number): PlainSet<Payload> {
  const members: PlainElement<Payload>[] = [];
  return { gain: (element) => f([...members, element]) - f(members), add: (element) => members.push(element) };
}

/** Algorithm 1, lines 2 to 7. */
export class PlainStream<Payload> {
  readonly sets: { set: PlainSet<Payload>; ids: string[]; weight: number }[];
  private stopped = false;

  constructor(
    private readonly parameters: { epsilon: number; kappa: number; tau: number },
    createSet: () => PlainSet<Payload>,
  ) {
    const count = Math.ceil(2 / parameters.epsilon);
    this.sets = Array.from({ length: count }, () => ({ set: createSet(), ids: [], weight: 0 }));
  }

  offer(x: PlainElement<Payload>): void {
    const { epsilon, kappa, tau } = this.parameters;
    if (this.stopped || x.weight > kappa) return;
    const needed = x.weight === 0 ? 0 : x.weight * ((epsilon * tau) / (2 * kappa));
    for (const entry of this.sets) {
      const gain = entry.set.gain(x);
      if (gain <= 0 || gain < needed) continue;
      entry.set.add(x);
      entry.ids.push(x.id);
      entry.weight += x.weight;
      this.stopped = entry.weight > (2 * kappa) / epsilon;
      return;
    }
  }

  ids(): string[][] {
    return this.sets.map(({ ids }) => ids);
  }
}

/** Algorithm 3, lines 2 to 8, for positive weights and a given B. */
export class PlainSinglePass<Payload> {
  /** By i, where κ = (1+ε)^i. */
  readonly guesses = new Map<number, PlainStream<Payload>>();
  private readonly empty: PlainSet<Payload>;
  private m = 0;
  private lowest: number;

  constructor(
    private readonly parameters: { epsilon: number; tau: number; highest: number },
    private readonly createSet: () => PlainSet<Payload>,
  ) {
    this.empty = createSet();
    this.lowest = parameters.highest + 1;
  }

  offer(x: PlainElement<Payload>): void {
    const { epsilon, tau } = this.parameters;
    this.m = Math.max(this.m, this.empty.gain(x) / x.weight);
    while ((epsilon * tau) / (2 * this.m) <= (1 + epsilon) ** (this.lowest - 1)) {
      const kappa = (1 + epsilon) ** --this.lowest;
      this.guesses.set(this.lowest, new PlainStream({ epsilon, kappa, tau }, this.createSet));
    }
    for (const guess of this.guesses.values()) guess.offer(x);
  }
}
