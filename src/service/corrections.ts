// Release 8c16965 misread some settings, so the state that it saved under them means something else. Only such settings
// leave a mark in the fingerprint. A state that lacks the mark is migrated: its elements are corrected, a new epoch
// starts, and a review follows. A member of that release then refuses the state.
import { takesPlaces } from '../core/payload-kind.js';
import { readElement, type Element } from '../core/element.js';
import { tryOut } from '../core/errors.js';
import type { Problem } from '../core/problem.js';
import type { Solution } from '../core/solution.js';
import type { Fingerprint } from '../core/state/fingerprint.js';
import { isBase64 } from '../records/fields/decimals.js';
import { howPointsWereRead } from '../records/fields/released-points.js';
import type { InputOptions } from '../records/messages/options.js';
import type { Context } from './runtime/context.js';

export const CORRECTED_INPUT = 'input.corrected';

/** By mark, the settings that may differ with it. The configuration marks an objective's references. */
const MARKS: Record<string, readonly string[]> = {
  'objective.corrected': ['references', 'groups', 'values', 'needs', 'wanted', 'bandwidth'].map(
    (key) => `objective.${key}`,
  ),
  [CORRECTED_INPUT]: ['input.decimals'],
};

/** An element as it is read today, from the release's. Undefined if only its message can tell. */
export type Correction = (element: Element) => Element | undefined;

/** Undefined if the release read the input's messages as they are read today. */
export function correctionOf({ settings, problem }: Pick<Context, 'settings' | 'problem'>): Correction | undefined {
  const { input } = settings;
  const { objective } = problem;
  const within = takesPlaces(objective) && String(objective.settings?.within);
  const points = within ? howPointsWereRead(input.fields.point, within) : 'same';
  // That release took no map of decimals, and kept their base64 for ids, groups and items.
  if (points === 'unknown' || typeof input.decimals === 'object') return () => undefined;
  if (points === 'same') return undefined;
  return ({ id, weight, payload }) =>
    tryOut(() => readElement(objective, id, weight, (payload as number[]).toReversed()));
}

/** The saved fingerprint as a migration would leave it. It is the same object if none is due. */
export function corrected(saved: Fingerprint, current: Fingerprint, { trustsReferences = false } = {}): Fingerprint {
  const marks = trustsReferences ? [CORRECTED_INPUT] : Object.keys(MARKS);
  const keys = marks.flatMap((mark) => (current[mark] && !saved[mark] ? [mark, ...MARKS[mark]!] : []));
  if (keys.length === 0) return saved;
  const kept = Object.entries(saved).filter(([key]) => !keys.includes(key));
  return Object.fromEntries([...kept, ...Object.entries(current).filter(([key]) => keys.includes(key))]);
}

/** An id that the release stored as it came stays so until the setting says what it is. */
export function notesOnBase64(ids: readonly string[], { decimals }: InputOptions): string[] {
  const isUndecided = decimals === undefined || typeof decimals === 'number';
  const id = isUndecided && ids.find((one) => one.endsWith('=') && one.length <= 8 && isBase64(one));
  if (!id) return [];
  return [
    `The id "${id}" looks like a decimal in base64, and changes to such rows may be dead letters. Name its column in ` +
      'input.decimals, as {id: 0} for whole numbers or {id: text} if it is no decimal. The state is then corrected in place.',
  ];
}

/** True if the release may have published this solution without a caveat that it now gets. */
export function mayHaveHiddenFault(solution: Solution, { share, objective }: Problem, input: InputOptions): boolean {
  const mayLeaveOut = solution.limited || objective.name === 'radius' || objective.settings?.values !== undefined;
  if (share !== undefined && solution.total === null && mayLeaveOut) return true;
  return notesOnBase64(solution.elements, input).some((note) => !solution.notes.includes(note));
}
