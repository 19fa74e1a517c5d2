import type { Progress } from '../formats/changelog.js';
import type { Context } from '../runtime/context.js';
import { noRoomForGroup, tooManyGroups } from '../topics/dead-letters.js';

/** Whether one partition takes further groups, and what its progress tells the other members of that. */
export class Admission {
  /** Until the next transaction, it may hold this many groups. */
  claim = 0;
  /** The claim that the next transaction will write. */
  newClaim = 0;
  private hasSavedClaim: boolean;
  private fullAt: number | null;
  private hasReopened = false;

  constructor(
    private readonly context: Context,
    { fullAt }: Progress,
  ) {
    this.hasSavedClaim = (fullAt ?? 0) < 0;
    this.fullAt = this.hasSavedClaim ? null : fullAt;
  }

  get isUnsaved(): boolean {
    return this.newClaim > 0 || this.hasSavedClaim || this.hasReopened;
  }

  get isAtCap(): boolean {
    return (this.fullAt ?? 0) >= this.context.settings.service.maxGroups;
  }

  /** Throws a RecordError if there is no room for this new group. */
  admit(name: string, isWithinCap: boolean): void {
    const { memory, settings } = this.context;
    if (!isWithinCap) {
      this.fullAt = settings.service.maxGroups;
      throw tooManyGroups(name, this.fullAt);
    }
    memory.poll();
    if (memory.step === 3) throw noRoomForGroup(name);
    this.fullAt = null;
  }

  /** There is room again, which the screens must hear. */
  reopen(): void {
    this.hasReopened ||= this.fullAt !== null;
    this.fullAt = null;
  }

  /** The `fullAt` of the next transaction's progress, where a claim stands as its negative. */
  take(): Progress['fullAt'] {
    const { newClaim } = this;
    this.hasSavedClaim = newClaim > 0;
    this.claim = this.newClaim = 0;
    this.hasReopened = false;
    return newClaim > 0 ? -newClaim : this.fullAt;
  }
}
