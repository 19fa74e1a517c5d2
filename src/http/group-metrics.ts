import { Gauge, type Registry } from 'prom-client';
import { bonusIn } from '../core/rules/progress.js';
import type { GroupView, Monitor, PublishedSolution } from '../service/monitor.js';

/** The label of the series that stands for the groups past the bound. */
const OTHER_GROUPS = '(other)';
const STATUSES = ['met', 'approximate', 'short'] as const;

/** Makes one figure of those of the groups that share a label. Null leaves the series out. */
type Merge = (figures: (number | null)[]) => number | null;

const ofKnown =
  (pick: (a: number, b: number) => number): Merge =>
  (figures) => {
    const known = figures.filter((figure) => figure !== null);
    return known.length === 0 ? null : known.reduce((a, b) => pick(a, b));
  };
const sum = ofKnown((a, b) => a + b);
const least = ofKnown(Math.min);
const most = ofKnown(Math.max);
/** The bounds of some groups say nothing of all of them. */
const ifAllKnown =
  (merge: Merge): Merge =>
  (figures) =>
    figures.includes(null) ? null : merge(figures);

type Read = (solution: PublishedSolution, view: GroupView) => number | null;

type Figure = [name: string, help: string, read: Read, merge?: Merge];

const inSeconds = (ms: number | null): number | null => (ms === null ? null : ms / 1000);

// In the order in which /metrics lists them.
const FIGURES: readonly Figure[] = [
  ['stored_weight', 'Total weight of the stored elements.', (solution) => solution.storedWeight],
  ['guesses', 'Live guesses of the optimum.', (solution) => solution.guesses],
  ['stored_elements', 'Stored elements, each counted once.', (solution) => solution.storedElements],
  ['solution_value', 'Value of the answer.', (solution) => solution.value],
  ['solution_weight', 'Weight of the answer.', (solution) => solution.weight],
  ['solution_elements', 'Elements in the answer.', (solution) => solution.elements.length],
  ['solution_target', 'The value to reach. Absent with a budget.', (solution) => solution.target],
  ['solution_budget', 'The weight to stay within. Absent with a target.', (solution) => solution.budget],
  ['solution_lower_bound', 'No less weight reaches the target.', ({ lowerBound }) => lowerBound, ifAllKnown(sum)],
  ['solution_upper_bound', 'No more value fits the budget.', ({ upperBound }) => upperBound, ifAllKnown(sum)],
  ['solution_gap_ratio', 'How far the answer is from its bound. 0 is optimal.', ({ gap }) => gap, ifAllKnown(most)],
  ['solution_timestamp_seconds', 'When the latest solution was published.', ({ timestamp }) => timestamp / 1000, most],
  [
    'solution_as_of_timestamp_seconds',
    'The time up to which the latest solution accounts for all input. Absent during the first backlog.',
    ({ asOf }) => inSeconds(asOf),
    ifAllKnown(least),
  ],
  ['solution_stable', '1 if the latest solution is stable.', ({ stable }) => (stable ? 1 : 0), least],
  [
    'unsettled_timestamp_seconds',
    'When the answer began to wait for a review. Absent while it waits for none.',
    (_, { unsettledSince }) => inSeconds(unsettledSince),
    least,
  ],
  [
    'finished_reviews',
    'Reviews that every input partition has finished since the group began. Absent until it needs one.',
    (_, { reviews, unsettledSince }) => (reviews === 0 && unsettledSince === null ? null : reviews),
  ],
];

const DEMAND_FIGURES: readonly Figure[] = [
  ['demand_entries', 'Items or points in the demand.', (_, { demand }) => demand],
  ['demand_value', 'Value of the whole demand.', ({ total }) => total],
  [
    'demand_uncovered_value',
    'Value of the demand that the answer does not serve.',
    ({ total, value, rules }) => (total === null ? null : Math.max(0, total - value + bonusIn(rules))),
  ],
  ['demand_unreachable_value', 'Value of the demand that no element reaches.', (s) => s.unreachable, ifAllKnown(sum)],
  ['demand_estimate', 'With sampled references, the share of all elements that is served.', (s) => s.estimate, least],
];

/** What a group holds is zero before its first element, where its answer is unknown. */
const ZERO_AT_FIRST = ['stored_weight', 'guesses', 'stored_elements'];

/** The gauges of the groups that this member solves, so that a sum over members counts each group once. */
export class GroupMetrics {
  private readonly figures;
  private readonly byStatus: Gauge<'status'>;
  private readonly limited: Gauge;
  private readonly unsettled: Gauge;
  private labelled = new Set<string>();

  constructor(
    registry: Registry,
    private readonly monitor: Monitor,
    private readonly maxLabels: number,
    hasDemandTopic: boolean,
  ) {
    const gauge = <Label extends string>(name: string, help: string, labelNames: Label[] = []): Gauge<Label> =>
      new Gauge({ name: `streamcover_${name}`, help, labelNames, registers: [registry] });
    this.figures = [...FIGURES, ...(hasDemandTopic ? DEMAND_FIGURES : [])].map(([name, help, read, merge = sum]) => ({
      name,
      read,
      merge,
      gauge: gauge(name, help, ['group']),
    }));
    this.byStatus = gauge('groups', 'Groups that this member solves, by the status of their answer.', ['status']);
    this.limited = gauge('limited_groups', 'Groups that this member solves and that have hit a memory limit.');
    this.unsettled = gauge('unsettled_groups', 'Groups that this member solves and whose answer is not settled.');
  }

  update(): void {
    const groups = this.monitor.groups();
    const owned = groups.filter((view) => view.owned);
    const byLabel = this.sortByLabel(owned);

    // No group exists yet, so these zeros have no group label.
    const awaitsFirstElement = groups.length === 0 && this.monitor.lags().some(({ role }) => role === 'candidates');
    for (const { name, read, merge, gauge } of this.figures) {
      gauge.reset();
      if (awaitsFirstElement && ZERO_AT_FIRST.includes(name)) gauge.set(0);
      for (const [group, views] of byLabel) {
        const figure = merge(views.map((view) => read(view.solution, view)));
        if (figure !== null) gauge.set({ group }, figure);
      }
    }

    const count = (holds: (solution: PublishedSolution) => boolean): number =>
      owned.filter(({ solution }) => holds(solution)).length;
    for (const status of STATUSES) {
      const groupsWithIt = count((solution) => solution.status === status);
      this.byStatus.set({ status }, groupsWithIt);
    }
    this.limited.set(count(({ limited }) => limited));
    this.unsettled.set(count(({ settled }) => !settled));
  }

  /** A group keeps its label for as long as it is owned, so new groups cannot churn the series. */
  private sortByLabel(owned: GroupView[]): Map<string, GroupView[]> {
    this.labelled = new Set(owned.map(({ group }) => group).filter((group) => this.labelled.has(group)));
    const byLabel = new Map<string, GroupView[]>();
    for (const view of owned) {
      if (this.labelled.size < this.maxLabels) this.labelled.add(view.group);
      const label = this.labelled.has(view.group) ? view.group : OTHER_GROUPS;
      if (!byLabel.has(label)) byLabel.set(label, []);
      byLabel.get(label)!.push(view);
    }
    return byLabel;
  }
}
