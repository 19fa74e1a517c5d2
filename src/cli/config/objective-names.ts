export const OBJECTIVE_NAMES = [
  'coverage',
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
