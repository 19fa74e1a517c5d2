// Compiles src/ to dist/, with the files that the compiler does not carry over.
import { spawnSync } from 'node:child_process';
import { chmodSync, cpSync, existsSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { bundle, bundlePage } from './bundle.mjs';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
rmSync('dist', { recursive: true, force: true });

const compiler = createRequire(import.meta.url).resolve('typescript/bin/tsc');
const { status } = spawnSync(process.execPath, [compiler, ...process.argv.slice(2)], { stdio: 'inherit' });

cpSync('src', 'dist', { recursive: true, filter: (path) => !/\.(ts|js|css)$/.test(path) });
if (existsSync('dist/cli/main.js')) {
  await Promise.all([bundle(), bundlePage()]);
  chmodSync('dist/cli/main.js', 0o755);
}
process.exitCode = status ?? 1;
