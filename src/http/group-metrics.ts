import { Gauge, type Registry } from 'prom-client';
import type { Monitor, PublishedSolution } from '../service/monitor.js';

/** The label of the series that sums the groups past the bound. */
const OTHER_GROUPS = '(other)';
const STATUSES = ['met', 'approximate', 'short'] as const;

// In the order in which /metrics lists them.
const FIGURES: readonly [name: string, help: string, read: (solution: PublishedSolution) => number | null][] = [
  ['stored_weight', 'Total weight of the stored elements.', (solution) => solution.storedWeight],
  ['guesses', 'Live guesses of the optimum.', (solution) => solution.guesses],
  ['stored_elements', 'Stored elements, each counted once.', (solution) => solution.storedElements],
  ['solution_value', 'Value of the answer.', (solution) => solution.value],
  ['solution_weight', 'Weight of the answer.', (solution) => solution.weight],
  ['solution_elements', 'Elements in the answer.', (solution) => solution.elements.length],
  ['solution_target', 'The value to reach. Absent with a budget.', (solution) => solution.target],
  ['solution_budget', 'The weight to stay within. Absent with a target.', (solution) => solution.budget],
];

/** The gauges of the groups that this member solves, so that a sum over members counts each group once. */
export class GroupMetrics {
  private readonly figures;
  private readonly published: Gauge<'group'>;
  private readonly byStatus: Gauge<'status'>;
  private readonly limited: Gauge;
  private labelled = new Set<string>();

  constructor(
    registry: Registry,
    private readonly monitor: Monitor,
    private readonly maxLabels: number,
  ) {
    const gauge = <Label extends string>(name: string, help: string, labelNames: Label[] = []): Gauge<Label> =>
      new Gauge({ name: `streamcover_${name}`, help, labelNames, registers: [registry] });
    this.figures = FIGURES.map(([name, help, read]) => ({ name, read, gauge: gauge(name, help, ['group']) }));
    this.published = gauge('solution_timestamp_seconds', 'When the latest solution was published.', ['group']);
    this.byStatus = gauge('groups', 'Groups that this member solves, by the status of their answer.', ['status']);
    this.limited = gauge('limited_groups', 'Groups that this member solves and that have hit a memory limit.');
  }

  update(): void {
    const groups = this.monitor.groups();
    const owned = groups.filter((view) => view.owned).map((view) => view.solution);
    this.chooseLabels(owned.map((solution) => solution.group));
    const labelsOf = ({ group }: PublishedSolution): { group: string } => ({
      group: this.labelled.has(group) ? group : OTHER_GROUPS,
    });

    // No group exists yet, so these zeros have no group label.
    const awaitsFirstElement = groups.length === 0 && this.monitor.lags().some(({ role }) => role === 'candidates');
    for (const { name, read, gauge } of this.figures) {
      gauge.reset();
      if (awaitsFirstElement && !name.startsWith('solution_')) gauge.set(0);
      for (const solution of owned) {
        const figure = read(solution);
        if (figure !== null) gauge.inc(labelsOf(solution), figure);
      }
    }

    // Oldest first, so that the shared series ends at its latest.
    this.published.reset();
    for (const solution of owned.toSorted((a, b) => a.timestamp - b.timestamp)) {
      this.published.set(labelsOf(solution), solution.timestamp / 1000);
    }
    for (const status of STATUSES) {
      this.byStatus.set({ status }, owned.filter((solution) => solution.status === status).length);
    }
    this.limited.set(owned.filter((solution) => solution.limited).length);
  }

  /** A group keeps its label for as long as it is owned, so new groups cannot churn the series. */
  private chooseLabels(owned: string[]): void {
    this.labelled = new Set(owned.filter((group) => this.labelled.has(group)));
    for (const group of owned) {
      if (this.labelled.size >= this.maxLabels) break;
      this.labelled.add(group);
    }
  }
}
