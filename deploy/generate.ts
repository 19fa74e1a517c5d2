import { writeFileSync } from 'node:fs';
import { GENERATED_FILES } from './generated.js';

for (const { path, build } of GENERATED_FILES) {
  writeFileSync(new URL(`../${path}`, import.meta.url), `${JSON.stringify(build(), null, 2)}\n`);
  console.log(`Wrote ${path}`);
}
