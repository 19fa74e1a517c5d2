import { readFile } from 'node:fs/promises';

/** Only a build has the page's bundle. This path leads to it from src/ and from dist/ alike. */
const FOLDER = new URL('../../dist/http/page/', import.meta.url);

export const ASSET_TYPES = {
  'index.html': 'text/html; charset=utf-8',
  'page.css': 'text/css; charset=utf-8',
  'page.js': 'text/javascript; charset=utf-8',
  'icon.svg': 'image/svg+xml',
};

export const readAsset = (name: keyof typeof ASSET_TYPES): Promise<string> => readFile(new URL(name, FOLDER), 'utf8');

/** What both pages' content security policies hold, besides where their own files may come from. */
export const STRICT_POLICY = [
  "default-src 'none'",
  "base-uri 'none'",
  "form-action 'none'",
  // The browser then refuses to turn any string into markup.
  "require-trusted-types-for 'script'",
  "trusted-types 'none'",
];
