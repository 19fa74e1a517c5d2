// Stand-ins for a process's memory.
import type { MemoryProbe } from '../../../src/core/memory/probe.js';
import type { GroupState } from '../../../src/service/follower/group-state.js';
import type { Member } from '../../../src/service/member.js';
import type { MemberView } from '../../../src/service/member-view.js';

export type ProbeOf = (member: () => Member) => MemoryProbe;

export const followerOf = (member: Member) => (member.monitor as MemberView).follower;

export const copiesOf = (member: Member): GroupState[] => [...(followerOf(member)?.state.groups.values() ?? [])];

export const probeOf = (share: () => number, limitBytes: number): MemoryProbe => ({
  limitBytes,
  estimate: share,
  measure: share,
});

/** Short while the member holds any element of another's group, and with room for one loaded engine. */
export const ownGroupsOnly: ProbeOf = (member) =>
  probeOf(() => {
    const isSpare = ({ partition, elements }) =>
      elements.size > 0 && !followerOf(member())!.copies.owned.has(partition);
    return copiesOf(member()).some(isSpare) ? 0.62 : 0.45;
  }, 4096);
