import type { Follower } from '../follower/follower.js';
import type { GroupState } from '../follower/group-state.js';
import type { GroupHeader, Source } from '../formats/changelog.js';
import type { LaterRecords, Version } from './later-records.js';
import type { LiveScreen } from './live-screen.js';

/**
 * A screen forwards each record of a stored id, but may have turned one down before the id was stored. So for every
 * element that is newly stored, each member looks back through its own partitions for a record that replaces it.
 */
export class LookBack {
  private readonly seenHeaders = new WeakSet<GroupHeader>();
  private readonly seenSources = new WeakSet<Source>();
  private readonly runs = { begun: 0, lastEnded: 0 };

  constructor(
    private readonly follower: Follower,
    private readonly live: LiveScreen,
    private readonly later: LaterRecords,
  ) {
    for (const group of this.changedGroups()) {
      if (!this.wasCovered(group)) continue;
      for (const source of group.sources.values()) this.seenSources.add(source);
    }
  }

  /** Under a backlog most stored elements are soon dropped, so it waits for the end. */
  get isDue(): boolean {
    return !this.live.isBehind && this.hasWork;
  }

  /** Returns a test of whether it has looked back for all that is stored now. */
  covering(): () => boolean {
    const { begun } = this.runs;
    return () => this.runs.lastEnded > begun || !this.hasWork;
  }

  async run(): Promise<void> {
    const { later, live } = this;
    const number = ++this.runs.begun;
    const groups = this.changedGroups();
    const headers = groups.map(({ header }) => header!);
    const versions = groups.flatMap(({ name: group, sources }) =>
      [...sources].flatMap(([id, source]): Version[] => (this.seenSources.has(source) ? [] : [{ group, id, source }])),
    );
    const found = await later.find(versions, new Map(live.screened));
    for (const [version, record] of found) later.report(version, record, record.source.partition);
    if (found.size > 0) await live.flush();
    for (const header of headers) this.seenHeaders.add(header);
    for (const { source } of versions) this.seenSources.add(source);
    this.runs.lastEnded = number;
  }

  /** True if the watermarks say that the partitions' former owners have looked back for all that it stores. */
  private wasCovered({ partition }: GroupState): boolean {
    const { state } = this.follower;
    const solved = state.midTransaction.has(partition) ? Infinity : (state.progress.get(partition)?.offset ?? Infinity);
    const checkedIn = (input: number): number => state.watermarkOf(input)?.watermark?.checked[partition] ?? -1;
    return [...this.live.screened.keys()].every((input) => checkedIn(input) >= solved);
  }

  private get hasWork(): boolean {
    return this.later.isNeeded && this.changedGroups().length > 0;
  }

  private changedGroups(): GroupState[] {
    return [...this.follower.state.groups.values()].filter(({ header }) => header && !this.seenHeaders.has(header));
  }
}
