import { createHash } from 'node:crypto';

/** Stands for a table in a fingerprint. */
export const digestOf = (data: string | Float64Array): string =>
  createHash('sha256').update(data).digest('hex').slice(0, 16);
