import type { PublishedSolution } from '../service/monitor.js';

export interface HistoryPoint {
  readonly time: number;
  readonly value: number;
  readonly weight: number;
  /** The target or the budget, which a share or a revision moves. */
  readonly goal: number | null;
  /** The lower bound with a target, and the upper one with a budget. */
  readonly bound: number | null;
}

const POINTS_FOR_A_GROUP = { least: 12, most: 300 };
const POINTS_FOR_ALL_GROUPS = 60_000;
const FIGURES = ['value', 'weight', 'goal', 'bound'] as const;

/** Drops the inner point that held for the shortest time, which changes the plot least. */
function dropBriefest(points: HistoryPoint[]): void {
  const heldFor = (index: number): number => points[index + 1]!.time - points[index]!.time;
  let briefest = 1;
  for (let index = 2; index < points.length - 1; index++) if (heldFor(index) < heldFor(briefest)) briefest = index;
  points.splice(briefest, 1);
}

/** How each group's answer has changed, as far as this member has seen it, in bounded memory. */
export class History {
  private readonly groups = new Map<string, { sequence: number; points: HistoryPoint[] }>();

  record(solution: PublishedSolution): void {
    const { group, sequence, timestamp, value, weight } = solution;
    const seen = this.groups.get(group) ?? { sequence: 0, points: [] };
    if (sequence <= seen.sequence) return;
    seen.sequence = sequence;
    this.groups.set(group, seen);

    const last = seen.points.at(-1);
    const point = {
      // A new owner's clock can be behind the old one's.
      time: Math.max(timestamp, last?.time ?? 0),
      value,
      weight,
      goal: solution.target ?? solution.budget,
      bound: solution.lowerBound ?? solution.upperBound,
    };
    if (last && FIGURES.every((figure) => last[figure] === point[figure])) return;
    seen.points.push(point);

    const { least, most } = POINTS_FOR_A_GROUP;
    const room = Math.min(most, Math.max(least, POINTS_FOR_ALL_GROUPS / this.groups.size));
    while (seen.points.length > room) dropBriefest(seen.points);
  }

  forget(group: string): void {
    this.groups.delete(group);
  }

  of(group: string): readonly HistoryPoint[] {
    return this.groups.get(group)?.points ?? [];
  }
}
