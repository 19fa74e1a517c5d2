// The elements behind the published solutions. A solution names only ids, and the changelog has the rest.
import { Account } from '../../core/account.js';
import type { Element } from '../../core/element.js';
import { StreamcoverError } from '../../core/errors.js';
import { checkRoomFor } from '../../core/memory/watch.js';
import type { Problem } from '../../core/problem.js';
import { runToEnd } from '../../core/search/steps.js';
import type { Filters } from '../../records/fields/where.js';
import { SavedProblems } from '../../service/demand/saved-problems.js';
import { addsUp } from '../../service/follower/account.js';
import { ChangelogState } from '../../service/follower/changelog-state.js';
import { checkPartition, latestGoal, savedGoal } from '../../service/follower/manifest.js';
import { filtersIn, problemUnder } from '../../service/goal.js';
import type { PublishedSolution } from '../../service/monitor.js';
import { sleep, systemClock } from '../../service/runtime/clock.js';
import { rangesOf, readRanges } from '../../service/topics/read-ranges.js';
import { latestSolutions } from '../../service/topics/solutions-reader.js';
import { inspectTopics, type Topics } from '../../service/topics/topics.js';
import type { Answer } from '../answer/answer.js';
import { printable } from '../summary.js';
import type { Service } from './connect.js';

/** A transaction shows in its two topics a moment apart, or later if another that began before it is still open. */
const LOOKS = { most: 60, intervalMs: 250 };

export interface LiveAnswer extends Answer<PublishedSolution> {
  readonly stored: readonly Element[];
}

/** The changelog, as far as it has been read. */
export class LiveState {
  readonly state: ChangelogState;
  private readonly ends = new Map<number, number>();
  /** By partition. */
  private readonly problems = new Map<number, Problem>();

  private constructor(
    private readonly service: Service,
    private readonly own: Problem,
    private readonly topics: Topics,
    group: string | undefined,
  ) {
    this.state = new ChangelogState(undefined, group === undefined ? undefined : new Set([group]));
  }

  /** `own` is the configuration's problem. With `group`, no other group's elements are kept. */
  static async read(service: Service, own: Problem, group: string | undefined): Promise<LiveState> {
    const { found, missing } = await inspectTopics(service.log, service.config);
    const lost = missing.find(({ role }) => role === 'input' || role === 'candidates' || role === 'changelog');
    if (lost) throw new StreamcoverError(`there is no topic ${lost.name}, so the answer's elements cannot be read`);
    const live = new LiveState(service, own, found as Topics, group);
    await live.catchUp();
    return live;
  }

  get filters(): Filters {
    return filtersIn(latestGoal(this.state)?.settings ?? {});
  }

  /** The problem as the service solves it for a group, under the goal and for the demand that it has saved. */
  problemOf(group: string): Problem {
    const { state, own } = this;
    const partition = state.groups.get(group)?.partition ?? 0;
    return state.problemOf({ name: group, partition }, this.problems.get(partition) ?? own);
  }

  /** An answer for each of these solutions, or for a later one of its group if the service has moved on. */
  async answersFor(solutions: readonly PublishedSolution[]): Promise<LiveAnswer[]> {
    const { log, logger } = this.service;
    const answers = new Map<string, LiveAnswer | undefined>();
    let candidates = solutions;
    for (let look = 1; ; look++) {
      const isLast = look === LOOKS.most;
      for (const solution of candidates)
        answers.set(solution.group, answers.get(solution.group) ?? this.answerFor(solution, { isLast }));
      const left = solutions.filter(({ group }) => !answers.get(group));
      if (left.length === 0) return solutions.map(({ group }) => answers.get(group)!);
      if (isLast) {
        const which = `solution ${left[0]!.sequence} of the group ${printable(left[0]!.group)}`;
        throw new StreamcoverError(
          this.state.groups.get(left[0]!.group)?.header?.heldUntil === undefined
            ? `${this.topics.changelog.name} does not agree with ${which}; try "streamcover doctor"`
            : `${which} is from before the rules changed, and the service is reading its input again; try after the next`,
        );
      }
      if (look > 1) {
        await sleep(systemClock, LOOKS.intervalMs, new AbortController().signal);
        await this.catchUp();
      }
      // However fast solutions come, the one that was written with the state is on the topic.
      const least = new Map(left.map(({ group, sequence }) => [group, sequence]));
      const isNotLater = ({ group, sequence }: PublishedSolution): boolean =>
        sequence <= Math.max(this.state.groups.get(group)?.header?.sequence ?? 0, least.get(group) ?? 0);
      candidates = (await latestSolutions(log, this.topics.solutions.name, logger, isNotLater)).filter(({ group }) =>
        least.has(group),
      );
    }
  }

  private async catchUp(): Promise<void> {
    const { state, ends, topics, own: problem } = this;
    const { log, config: settings } = this.service;
    const ranges = await rangesOf(log, topics.changelog.name);
    const unread = ranges.map((range) => ({ ...range, start: ends.get(range.partition) ?? range.start }));
    for await (const batch of readRanges(log, unread)) {
      runToEnd(state.applyBatch(batch));
      checkRoomFor('the saved state');
    }
    for (const { partition, end } of ranges) ends.set(partition, end);
    const saved = new SavedProblems({ settings, problem, topics }, state);
    for (const partition of state.manifests.keys()) {
      checkPartition(state, partition, { settings, problem, topics });
      const goal = savedGoal(state, partition);
      const withFiles = await saved.withFilesOf(goal, partition);
      if (!withFiles)
        throw new StreamcoverError(
          `the service is at revision ${goal.revision}, for other files. Give those, or start it with these`,
        );
      this.problems.set(partition, problemUnder(goal, withFiles));
    }
  }

  /** Undefined unless the state is this solution's. If a broker lost a marker their numbers differ, so at last the sums decide. */
  private answerFor(solution: PublishedSolution, { isLast }: { isLast: boolean }): LiveAnswer | undefined {
    const group = this.state.groups.get(solution.group);
    const saved = group && !this.state.midTransaction.has(group.partition) ? group.snapshot() : undefined;
    if (!saved || (saved.header.sequence !== solution.sequence && !isLast)) return undefined;
    const problem = this.problemOf(solution.group);
    const { objective } = problem;
    const chosen = solution.elements.flatMap((id) => group!.elements.get(id) ?? []);
    if (!addsUp(problem, chosen, solution)) return undefined;
    return {
      group: this.service.config.input.groupBy === undefined ? undefined : solution.group,
      problem,
      solution,
      stored: saved.elements,
      account: new Account(objective, chosen, saved.elements, problem),
      isWhole: objective.demand?.noun !== 'item' || solution.total !== null,
    };
  }
}
