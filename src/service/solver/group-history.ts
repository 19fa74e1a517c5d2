import type { Marker } from '../formats/candidate.js';
import type { History } from '../formats/changelog.js';

const NOT_REVIEWED = -1;

/** What has happened to a group that its engine does not keep: withdrawals, markers, and since when it is unsettled. */
export class GroupHistory {
  withdrawals: number;
  unsettledSince: number | null;
  private reviews: number;
  private readonly reviewedEpochs: number[];
  private readonly incomplete: Set<number>;

  constructor(saved?: History) {
    this.withdrawals = saved?.withdrawals ?? 0;
    this.unsettledSince = saved?.unsettledSince ?? null;
    this.reviews = saved?.reviews ?? 0;
    this.reviewedEpochs = [...(saved?.reviewedEpochs ?? [])];
    this.incomplete = new Set(saved?.incomplete);
  }

  /** False if the last review of some input partition could not read all that counts. */
  get isComplete(): boolean {
    return this.incomplete.size === 0;
  }

  /** The latest epoch that every input partition has been reviewed in. */
  get reviewedEpoch(): number {
    return this.reviewedEpochs.length > 0 ? Math.min(...this.reviewedEpochs) : NOT_REVIEWED;
  }

  get saved(): History {
    const { withdrawals, unsettledSince, reviews, reviewedEpochs, incomplete } = this;
    return { reviewedEpochs, incomplete: [...incomplete], unsettledSince, withdrawals, reviews };
  }

  /** Returns `reviewedEpoch`. */
  mark({ epoch, inputPartition, inputPartitions, isComplete }: Marker): number {
    const { reviewedEpochs, incomplete } = this;
    while (reviewedEpochs.length < inputPartitions) reviewedEpochs.push(NOT_REVIEWED);
    const before = this.reviewedEpoch;
    reviewedEpochs[inputPartition] = Math.max(epoch, reviewedEpochs[inputPartition]!);
    if (isComplete) incomplete.delete(inputPartition);
    else incomplete.add(inputPartition);
    const reviewed = this.reviewedEpoch;
    if (reviewed > before) this.reviews++;
    return reviewed;
  }
}
