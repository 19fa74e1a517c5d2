export const EXIT = {
  ok: 0,
  failure: 1,
  /** Wrong usage or input. */
  usage: 2,
  /** `solve` ended short of the target. */
  short: 3,
} as const;
