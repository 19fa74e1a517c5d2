import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { cacheFolder } from '../../scripts/launcher/artifacts.js';
import { pythonWith } from '../python.js';
import type { Siting } from './siting.js';

const PACKAGE = 'highspy==1.16.1';
const SCRIPT = fileURLToPath(new URL('highs.py', import.meta.url));
const CPU_SECONDS = 60;

export interface PeerResult {
  /** The least weight or the most value found. Null if HiGHS found no answer. */
  readonly best: number | null;
  readonly bound: number | null;
  readonly cpuSeconds: number;
}

/** What HiGHS makes of a problem in a minute. It runs once for each, and the result is cached. */
export async function solveWithHighs(problem: Siting): Promise<PeerResult> {
  const input = JSON.stringify(problem);
  const digest = createHash('sha256').update(`${PACKAGE} ${CPU_SECONDS} ${input}`).digest('hex').slice(0, 12);
  const path = join(cacheFolder(), `highs-result-${digest}.json`);
  if (!existsSync(path)) {
    const python = await pythonWith('highs', [PACKAGE]);
    writeFileSync(path, execFileSync(python, [SCRIPT, `${CPU_SECONDS}`], { input }));
  }
  return JSON.parse(readFileSync(path, 'utf8')) as PeerResult;
}
