// What a problem's files hold is part of its fingerprint, and a higher revision may change it. The manifest describes
// the files that the state began with, and a goal any that have taken their place.
import type { Objective } from '../../core/objective.js';
import type { Problem } from '../../core/problem.js';
import {
  DEMAND_SETTINGS,
  type Fingerprint,
  fingerprintDifferences,
  fingerprintOf,
} from '../../core/state/fingerprint.js';
import { digestOf } from '../../objectives/digest.js';

/** The files of references, needs and values that an objective was built from. */
export interface ProblemFiles {
  /** With references: a digest that, unlike the objective's own, is the same in any order of rows. */
  readonly rows: string | undefined;
  /** With points: the order in which an element's named axes are stored, which no revision may change. */
  readonly axes: string | undefined;
  /** All that `build` needs. It reads the files again, and throws if they have changed. */
  read(): Promise<string>;
  /** The objective of another member's files. */
  build(text: string): Promise<Objective>;
}

export interface ObjectiveWithFiles extends Objective {
  readonly files: ProblemFiles;
}

/** Undefined for an objective that takes no files. */
export const filesOf = ({ objective }: Problem): ProblemFiles | undefined =>
  (objective as Partial<ObjectiveWithFiles>).files;

const KEYS = [...DEMAND_SETTINGS, 'objective.groups', 'objective.bandwidth', 'objective.parts'];
/** It says how the files were read, and so goes with them. */
const MARK = 'objective.corrected';

const only = (fingerprint: Fingerprint, holds: (key: string) => boolean): Fingerprint =>
  Object.fromEntries(Object.entries(fingerprint).filter(([key]) => holds(key)));

export const fileSettingsIn = (fingerprint: Fingerprint): Fingerprint => only(fingerprint, (key) => KEYS.includes(key));

export const withoutFileSettings = (fingerprint: Fingerprint): Fingerprint =>
  only(fingerprint, (key) => !KEYS.includes(key) && ![MARK, 'files', 'rows'].includes(key));

/** What names a set of files in the changelog. */
export const filesDigestOf = (problem: Problem): string =>
  digestOf(JSON.stringify(Object.entries(fileSettingsIn(fingerprintOf(problem))).sort()));

/** An engine would refuse some changes of files, which the agreement has answered for. So it is told of all as one. */
export function withOneSetting(problem: Problem): Problem {
  const { objective } = problem;
  return {
    ...problem,
    objective: { ...objective, settings: { references: JSON.stringify(objective.settings ?? {}) } },
  };
}

export interface SavedFiles {
  readonly settings: Fingerprint;
  readonly rows: string | undefined;
  /** Set if the changelog holds them, as it does all but the first. */
  readonly digest: string | undefined;
}

/** `reordered` files have the same rows, whose order only prices go by. */
export function compareFiles({ settings, rows }: SavedFiles, problem: Problem): 'same' | 'reordered' | 'other' {
  if (fingerprintDifferences(settings, fileSettingsIn(fingerprintOf(problem))).length === 0) return 'same';
  return rows !== undefined && rows === filesOf(problem)?.rows ? 'reordered' : 'other';
}
