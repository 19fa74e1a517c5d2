import { coverage } from '../../../src/objectives/coverage.js';
import { readRecords, type ReadOptions } from '../../../src/records/files/index.js';

type Options = Partial<ReadOptions> & { name?: string; chunkSize?: number; skipInvalid?: boolean };

/** Reads a file's content. Each element comes back as [id, weight, payload]. */
export async function read(content: string | Buffer, { name = 'input', chunkSize = 1 << 18, ...options }: Options = {}) {
  const bytes = Buffer.from(content);
  async function* open() {
    for (let at = 0; at < bytes.length; at += chunkSize) yield bytes.subarray(at, at + chunkSize);
  }
  const found = { elements: [] as unknown[][], groups: [] as string[], notes: [] as string[], skipped: [] as string[] };
  const originals: string[] = [];
  const { render } = await readRecords(
    { name, size: bytes.length, open },
    { objective: coverage(), ...options },
    {
      element({ group, element }, original) {
        found.elements.push([element.id, element.weight, element.payload]);
        found.groups.push(group);
        originals.push(original());
      },
      note: (note) => found.notes.push(note),
      invalid: options.skipInvalid ? (message) => found.skipped.push(message) : undefined,
    },
  );
  return { ...found, render: (...chosen: number[]) => render(chosen.map((index) => originals[index])) };
}

export const elementsOf = async (content: string | Buffer, options?: Options) => (await read(content, options)).elements;
