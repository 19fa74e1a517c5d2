// Small files in the shapes that people report, each with its right answer or with what the run must say.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { cover, solutionOf } from './in-process.js';

interface Case {
  file: string;
  flags: string;
  value?: number;
  weight?: number;
  says?: string;
}

const FOLDER = join(import.meta.dirname, '../fixtures/inputs');
const CASES = (JSON.parse(readFileSync(join(FOLDER, 'cases.json'), 'utf8')) as Case[]).map((each) => ({
  ...each,
  path: join(FOLDER, each.file),
  located: each.flags.replace(/\S+\.(csv|txt|geojsonl?)/g, (name) => join(FOLDER, name)),
}));

describe("people's own files", () => {
  it.each(CASES.filter(({ says }) => !says))('$file $flags has its answer', async ({ path, located, ...right }) => {
    const { value, weight } = await solutionOf(path, located);
    expect(weight).toBeCloseTo(right.weight!, 9);
    if (right.value !== undefined) expect(value).toBe(right.value);
  });

  it.each(CASES.filter(({ says }) => says))('$file $flags says $says', async ({ path, located, says }) => {
    const { code, stderr } = await cover(path, located);
    // Neither the file's name nor the line of what was read may stand in for the message.
    const messages = stderr.replaceAll(path, '').match(/^(note|error): .*/gm);
    expect(messages?.join('\n')).toMatch(new RegExp(says!));
    expect(code).toBe(stderr.includes('error: ') ? 2 : 0);
  });
});
