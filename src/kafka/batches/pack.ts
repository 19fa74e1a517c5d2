import { gzipSync } from 'node:zlib';
import zstd from '@bokuweb/zstd-wasm';
import { compressSync } from 'snappy';

export interface Packer {
  /** Its number in a batch's attributes. */
  readonly codec: number;
  pack(records: Buffer): Uint8Array;
}

/** Await `loadCodecs` before using one. */
export const PACKERS = {
  none: undefined,
  gzip: { codec: 1, pack: (records) => gzipSync(records) },
  snappy: { codec: 2, pack: (records) => compressSync(records) },
  zstd: { codec: 4, pack: (records) => zstd.compress(records, 3) },
} satisfies Record<string, Packer | undefined>;
