import { coverage } from '../../../src/objectives/coverage.js';
import { readRecords, type ReadOptions } from '../../../src/records/files/index.js';

type Options = Partial<ReadOptions> & { name?: string; chunkSize?: number; skipInvalid?: boolean };

/** Reads a file's content. Each element comes back as [id, weight, payload]. */
export async function read(
  content: string | Buffer,
  { name = 'input', chunkSize = 1 << 18, ...options }: Options = {},
) {
  const bytes = Buffer.from(content);
  async function* open() {
    // Only the end of a long file comes in small chunks, which keeps the tests quick.
    const start = chunkSize < 100 ? Math.max(0, bytes.length - 4000) : 0;
    if (start > 0) yield bytes.subarray(0, start);
    for (let at = start; at < bytes.length; at += chunkSize) yield bytes.subarray(at, at + chunkSize);
  }
  const found = { elements: [] as unknown[][], groups: [] as string[], notes: [] as string[], skipped: [] as string[] };
  const texts: string[] = [];
  const { render } = await readRecords(
    { name, size: bytes.length, open },
    { objective: coverage(), ...options },
    {
      element({ group, element }, original) {
        found.elements.push([element.id, element.weight, element.payload]);
        found.groups.push(group);
        texts.push(original());
      },
      note: (note) => found.notes.push(note),
      invalid: options.skipInvalid ? (message) => found.skipped.push(message) : undefined,
    },
  );
  return { ...found, render: (...chosen: number[]) => render(chosen.map((index) => texts[index])) };
}

export const elementsOf = async (content: string | Buffer, options?: Options) =>
  (await read(content, options)).elements;
