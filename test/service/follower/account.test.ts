import { expect, test } from 'vitest';
import { coverage, facilityLocation, logDet } from '../../../src/index.js';
import { accountOfCopy } from '../../../src/service/follower/account.js';
import { ChangelogState } from '../../../src/service/follower/changelog-state.js';
import { GroupState } from '../../../src/service/follower/group-state.js';

function followerWith(objective, payloads) {
  const copy = new GroupState('g', 0);
  copy.header = { sequence: 7 };
  for (const [order, payload] of payloads.entries())
    copy.setElement(`e${order}`, { id: `e${order}`, weight: 1, payload, order });
  const state = new ChangelogState();
  state.groups.set('g', copy);
  return { copy, state, agreement: { problemOf: () => ({ objective }) } };
}

test('a copy gives an account only of the solution whose figures it has', () => {
  const follower = followerWith(coverage(), [['a', 'b'], ['c']]);
  const solution = { group: 'g', sequence: 7, elements: ['e0'], weight: 1, value: 2 };
  expect(accountOfCopy(follower, solution).uncovered()).toMatchObject([{ item: 'c' }]);
  for (const other of [{ sequence: 8 }, { elements: ['gone'] }, { weight: 2 }, { value: 3 }]) {
    expect(accountOfCopy(follower, { ...solution, ...other })).toBe('behind');
  }
  follower.state.midTransaction.add(0);
  expect(accountOfCopy(follower, solution)).toBe('behind');
  follower.copy.drop({ keepsIds: true });
  expect(accountOfCopy(follower, solution)).toBe('dropped');
});

test('an account that would hold a member up is refused', () => {
  const vector = new Array(400).fill(1);
  for (const [objective, payload] of [
    [coverage(), Array.from({ length: 2000 }, (_, item) => String(item))],
    [facilityLocation({ references: [vector] }), vector],
    [logDet(), vector],
  ]) {
    const follower = followerWith(objective, new Array(1600).fill(payload));
    const elements = follower.copy.elements.list().map(({ id }) => id);
    expect(accountOfCopy(follower, { group: 'g', sequence: 7, elements })).toBe('too-large');
  }
});
