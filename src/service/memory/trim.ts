import { ceilingWithout, LOWEST_EXPONENT } from '../../core/state/types.js';
import type { GroupState } from '../follower/group-state.js';
import type { ChangelogEntry, GroupHeader } from '../formats/changelog.js';

const TOMBSTONES_PER_TRANSACTION = 5000;

/** The header and the answers without the elements that were cut, and without every guess that held one. */
function withoutCut(group: GroupState): { header: GroupHeader; entries: ChangelogEntry[] } {
  const { name, blocks, elements } = group;
  const saved = group.header!;
  let { ceiling } = saved;
  for (const lowest of group.cut!.values()) ceiling = Math.min(ceiling, ceilingWithout(lowest));
  const orders = new Set(elements.list().map(({ order }) => order));
  const isKept = (order: number): boolean => orders.has(order);
  const keepsBicriteria =
    (saved.bicriteriaRung ?? Infinity) <= ceiling && [...blocks.values()].every((one) => one.bicriteria.every(isKept));
  const sizes = { answerSize: 0, bicriteriaSize: 0 };
  const entries = [...blocks].map(([number, block]): ChangelogEntry => {
    const value = { answer: block.answer.filter(isKept), bicriteria: keepsBicriteria ? block.bicriteria : [] };
    sizes.answerSize += value.answer.length;
    sizes.bicriteriaSize += value.bicriteria.length;
    return { kind: 'answers', key: [name, number], value };
  });
  const bicriteriaRung = keepsBicriteria ? saved.bicriteriaRung : null;
  // A share's set of the whole universe goes down to the lowest exponent.
  const lacksDemand = ceiling < LOWEST_EXPONENT || (saved.epoch?.lacksDemand ?? saved.limited);
  const epoch = saved.epoch && saved.epoch.target !== null && { epoch: { ...saved.epoch, lacksDemand } };
  return { header: { ...saved, ...sizes, ...epoch, ceiling, bicriteriaRung, limited: true }, entries };
}

/** Transactions that delete what a restore had no room for. Each leaves a state that adds up, so a crash does no harm. */
export function* trimmings(groups: readonly GroupState[]): Generator<ChangelogEntry[]> {
  let transaction: ChangelogEntry[] = [];
  for (const group of groups) {
    const { header, entries } = withoutCut(group);
    const ids = [...group.cut!.keys()];
    const kept = group.elements.size;
    transaction.push(...entries);
    while (ids.length > 0) {
      for (const id of ids.splice(-TOMBSTONES_PER_TRANSACTION))
        transaction.push({ kind: 'element', key: [group.name, id], value: null });
      transaction.push({ kind: 'group', key: [group.name], value: { ...header, elements: kept + ids.length } });
      if (transaction.length < TOMBSTONES_PER_TRANSACTION) continue;
      yield transaction;
      transaction = [];
    }
  }
  if (transaction.length > 0) yield transaction;
}
