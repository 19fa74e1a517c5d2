import type { PublishedSolution } from '../service/monitor.js';

export interface HistoryPoint {
  readonly time: number;
  readonly value: number;
  readonly weight: number;
}

const POINTS_FOR_A_GROUP = { least: 12, most: 300 };
const POINTS_FOR_ALL_GROUPS = 60_000;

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

  record({ group, sequence, timestamp, value, weight }: PublishedSolution): void {
    const seen = this.groups.get(group) ?? { sequence: 0, points: [] };
    if (sequence <= seen.sequence) return;
    seen.sequence = sequence;
    this.groups.set(group, seen);

    const last = seen.points.at(-1);
    if (last?.value === value && last.weight === weight) return;
    // A new owner's clock can be behind the old one's.
    seen.points.push({ time: Math.max(timestamp, last?.time ?? 0), value, weight });

    const { least, most } = POINTS_FOR_A_GROUP;
    const room = Math.min(most, Math.max(least, POINTS_FOR_ALL_GROUPS / this.groups.size));
    while (seen.points.length > room) dropBriefest(seen.points);
  }

  of(group: string): readonly HistoryPoint[] {
    return this.groups.get(group)?.points ?? [];
  }
}
