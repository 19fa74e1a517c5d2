import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { MANUAL, read, ROOT } from './pages.js';

const exists = (path) => existsSync(join(ROOT, path));
const proseOf = (page) => read(page).replace(/^```.*?^```/gms, '');

/** As GitHub makes them. */
const anchorsOf = (page) =>
  [...proseOf(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  );

describe.each([...MANUAL, 'CONTRIBUTING.md'])('%s', (page) => {
  it('links only to files and headings that exist', () => {
    const resolves = (link) => {
      const [path, anchor] = link.split('#');
      const target = path === '' ? page : join(dirname(page), path);
      return exists(target) && (anchor === undefined || anchorsOf(target).includes(anchor));
    };
    const links = [...proseOf(page).matchAll(/\]\((?!https?:)([^)]+)\)/g)].map(([, link]) => link);
    expect(links.filter((link) => !resolves(link))).toEqual([]);
  });

  it('names only source paths that exist', () => {
    const paths = read(page).match(/(?<![\w./-])(src|test|bench|scripts|deploy|helm|examples|schemas)\/[\w./-]*\w/g);
    expect((paths ?? []).filter((path) => !exists(path))).toEqual([]);
  });
});
