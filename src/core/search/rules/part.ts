import type { Selection } from '../../objective.js';
import { Matrix } from '../coverage/matrix.js';
import { ScoredCover } from '../coverage/scored-cover.js';
import { reaches } from '../goal.js';
import type { WorkMeter } from '../steps.js';
import type { PoolPart } from './pool.js';

/** What a query costs beyond the objective's own arithmetic. */
const CALL_COST = 6;

/** What a subset gives to one part. Elements go by their position in the part's list. */
export class Part {
  value = 0;
  readonly target: number;
  readonly matrix: Matrix | undefined;
  readonly cover: ScoredCover | undefined;
  readonly bonuses: Float64Array | undefined;
  private readonly selection: Selection;
  private readonly queryCost: number;
  private bonus = 0;

  /** With `scores` for the items of a matrix, gains and losses are in those. The value stays true. */
  constructor(
    { target, form, bonuses }: PoolPart,
    private readonly meter: WorkMeter,
    scores?: Float64Array<ArrayBuffer>,
  ) {
    this.target = target;
    this.bonuses = bonuses;
    this.matrix = form instanceof Matrix ? form : undefined;
    this.cover = this.matrix && new ScoredCover(this.matrix, meter, scores);
    this.selection = form instanceof Matrix ? this.cover! : form();
    this.queryCost = Math.ceil(this.selection.queryCost) + CALL_COST;
  }

  get isMet(): boolean {
    return reaches(this.value, this.target);
  }

  gain(position: number): number {
    this.meter.spent += this.queryCost;
    return this.selection.gain(position) + (this.bonuses ? this.bonuses[position]! : 0);
  }

  loss(position: number): number {
    this.meter.spent += this.queryCost;
    return this.selection.loss(position) + (this.bonuses ? this.bonuses[position]! : 0);
  }

  /** Adds or removes an element. */
  move(position: number, sign: 1 | -1): void {
    const { cover, selection } = this;
    if (!cover) this.value += sign > 0 ? this.gain(position) : -this.loss(position);
    this.meter.spent += selection.updateCost ?? this.queryCost;
    if (sign > 0) selection.add(position);
    else selection.remove(position);
    if (!cover) return;
    this.bonus += sign * (this.bonuses?.[position] ?? 0);
    // A long walk's rounding errors must not keep a whole cover from its target.
    if (cover.uncoveredCount === 0) cover.coveredValue = this.matrix!.totalValue;
    this.value = cover.coveredValue + this.bonus;
  }
}
