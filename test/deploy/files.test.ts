import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { GENERATED_FILES } from '../../deploy/generated.js';

const read = (path) => readFileSync(new URL(`../../${path}`, import.meta.url), 'utf8');

test.each(GENERATED_FILES)('$path is current (npm run generate:deploy)', ({ path, build }) => {
  expect(JSON.parse(read(path))).toEqual(JSON.parse(JSON.stringify(build())));
});

test("the chart asks for the package's version", () => {
  expect(parse(read('helm/streamcover/Chart.yaml')).appVersion).toBe(JSON.parse(read('package.json')).version);
});
