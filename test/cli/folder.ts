import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterAll } from 'vitest';

/** A folder for one test file. The function writes a file there, if given content, and returns its path. */
export function scratchFolder() {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'streamcover-test-')));
  afterAll(() => rmSync(folder, { recursive: true }));
  return (name: string, content?: string | Buffer): string => {
    const path = join(folder, name);
    mkdirSync(dirname(path), { recursive: true });
    if (content !== undefined) writeFileSync(path, content);
    return path;
  };
}
