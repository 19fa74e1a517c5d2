import type { ChangelogState } from '../follower/changelog-state.js';
import type { Watermark } from '../formats/changelog.js';

/** What all the watermarks say together, to the solver of one candidates partition. */
export interface Accounted {
  /** All input up to this time has been screened, and its candidates solved. */
  readonly asOf: number;
  /** Every screen has looked back for what the candidates before this offset stored, and its findings are solved. */
  readonly checked: number;
  /** When input was last found to have come. */
  readonly movedAt: number;
  readonly isQuiet: boolean;
}

/** How far a solver has read the demand's topic. */
export interface DemandTimes {
  /** Undefined during the first backlog. */
  readonly asOf: number | undefined;
  readonly movedAt: number;
  readonly isQuiet: boolean;
  /** Set if that topic is the input. */
  readonly samples: object | undefined;
}

/** How far one partition's solver has got in the input, whichever members screen it. */
export class Horizon {
  /** Undefined during the first backlog, and after a takeover until the solver has caught up. */
  accounted: Accounted | undefined;
  isPastFirstBacklog = false;
  /** No group has solved a candidate from this offset on. */
  offset = 0;
  /** Every group has solved those before this one. */
  solved = 0;
  /** By input partition, the last watermark whose candidates are all solved. */
  private readonly passed: (Watermark | undefined)[] = [undefined];

  constructor(
    private readonly state: ChangelogState,
    private readonly partition: number,
    private readonly demand?: DemandTimes,
  ) {}

  /** True while a sample may hold records that are yet to come as candidates. */
  get lagsSample(): boolean {
    const { accounted, demand } = this;
    return demand?.samples !== undefined && (accounted?.asOf ?? 0) < demand.movedAt;
  }

  /** True if more is accounted for than before. */
  advance(solved: number, read: number): boolean {
    const { accounted, demand, passed, partition, state } = this;
    this.solved = solved;
    this.offset = Math.max(this.offset, read);
    let hasPassed = false;
    for (let input = 0; input < passed.length; input++) {
      const watermark = state.watermarkOf(input)?.watermark;
      if (!watermark || watermark === passed[input] || watermark.ends[partition]! > solved) continue;
      while (passed.length < watermark.inputPartitions) passed.push(undefined);
      passed[input] = watermark;
      hasPassed = true;
    }
    if (!(hasPassed || demand) || !passed.every((one) => one !== undefined)) return false;
    const times = demand ? [...passed, demand] : passed;
    const asOf = Math.min(...times.map(({ asOf = NaN }) => asOf));
    if (Number.isNaN(asOf) || (!hasPassed && asOf === accounted?.asOf)) return false;
    this.accounted = {
      asOf,
      checked: Math.min(...passed.map(({ checked }) => checked[partition]!)),
      movedAt: Math.max(...times.map(({ movedAt }) => movedAt)),
      isQuiet: times.every(({ isQuiet }) => isQuiet),
    };
    return (this.isPastFirstBacklog = true);
  }
}
