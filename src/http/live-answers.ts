import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Monitor, NoAccount, PublishedSolution } from '../service/monitor.js';
import { viewOf } from './answer/view.js';

/** One solution with its account, as the page gets it. */
export interface LiveAnswer {
  readonly version: string;
  readonly json: string;
}

interface Made extends LiveAnswer {
  readonly sequence: number;
  readonly lack: NoAccount | undefined;
  /** Until then it is served even if there is a newer solution. */
  readonly restUntil: number;
  behindSince?: number;
}

/** A member's own work comes first, so an account is followed by a rest of this many times what it took. */
const REST_FACTOR = 4;
/** The changelog and the solutions are read apart. For this long, an answer waits for the one to match the other. */
const MATCH_MS = 3000;
/** Under steady change they match only now and then, so one request looks several times. */
const LOOKS = { count: 20, apartMs: 25 };
const KEPT_GROUPS = 4;

const ELSEWHERE = '“streamcover solution --report” shows who serves what.';
const REMARKS: Record<NoAccount, string> = {
  behind: 'This member is still reading the elements of this solution, so only their ids are shown.',
  dropped: `This member is short of memory, and holds no copy of this group's elements. ${ELSEWHERE}`,
  'too-large': `This answer is so large that its account would hold up the member's work. ${ELSEWHERE}`,
};

/** Works out a group's view when a page asks for it, and keeps those of the last few groups that were asked for. */
export class LiveAnswers {
  private readonly kept = new Map<string, Made>();

  constructor(private readonly monitor: Monitor) {}

  async of(group: string): Promise<LiveAnswer | undefined> {
    const { kept, monitor } = this;
    for (let look = 1; ; look++) {
      // It may be freed between two looks.
      const solution = monitor.group(group)?.solution;
      const made = solution && this.renew(solution, kept.get(group), look === LOOKS.count);
      if (made === 'behind') {
        await sleep(LOOKS.apartMs);
        continue;
      }
      kept.delete(group);
      if (made) kept.set(group, made);
      if (kept.size > KEPT_GROUPS) kept.delete(kept.keys().next().value!);
      return made;
    }
  }

  private renew(
    solution: PublishedSolution,
    former: Made | undefined,
    isLastLook: boolean,
  ): Made | 'behind' | undefined {
    const { group, sequence } = solution;
    const startedAt = performance.now();
    const isSame = former?.sequence === sequence;
    if (former && (isSame ? !former.lack : startedAt < former.restUntil)) return former;
    const problem = this.monitor.problemOf(group);
    if (!problem) return former;
    const found = this.monitor.accountOf(group);
    const [account, lack] = typeof found === 'string' ? [undefined, found] : [found, undefined];
    if (isSame && lack === former.lack) return former;
    if (lack === 'behind' && !isLastLook) return 'behind';
    if (lack === 'behind' && former && startedAt - (former.behindSince ??= startedAt) < MATCH_MS) return former;

    const view = viewOf({
      group,
      problem: { ...problem, objective: account?.objective ?? problem.objective },
      filters: this.monitor.filters(),
      solution,
      account,
    });
    const chosen = lack ? view.chosen.map(({ id }) => ({ id, weight: this.monitor.weightOf(group, id) })) : view.chosen;
    const version = randomUUID();
    const json = JSON.stringify({ ...view, chosen, version, sequence, remark: lack && REMARKS[lack] });
    const now = performance.now();
    const behindSince = lack === 'behind' ? -Infinity : undefined;
    return { version, json, sequence, lack, restUntil: now + REST_FACTOR * (now - startedAt), behindSince };
  }
}
