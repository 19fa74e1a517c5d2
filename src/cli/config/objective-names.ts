import { foldName } from '../../records/files/names.js';

export const OBJECTIVE_NAMES = [
  'coverage',
  'radius',
  'intervals',
  'cut',
  'diverse-coverage',
  'features',
  'facility-location',
  'log-det',
] as const;

export type ObjectiveName = (typeof OBJECTIVE_NAMES)[number];

export function isModulePath(objective: string): boolean {
  return /[\\/]|\.[cm]?[jt]s$/i.test(objective);
}

/** A built-in objective's name as it is spelled here. Any other text stays as it is. */
export function objectiveName(text: string): string {
  return OBJECTIVE_NAMES.find((name) => foldName(name) === foldName(text)) ?? text;
}
