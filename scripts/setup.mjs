// Installs and builds when needed. It runs before any dependency exists, so it uses Node alone.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const readJson = (path) => JSON.parse(readFileSync(path, 'utf8'));

function isInstalled() {
  return Object.entries(readJson('package-lock.json').packages).every(([path, { version, optional }]) => {
    const manifest = join(path, 'package.json');
    return (
      path === '' || optional || (existsSync(manifest) && readJson(manifest).version.replace(/^v/, '') === version)
    );
  });
}

function isBuilt() {
  if (!existsSync('dist/cli/main.js')) return false;
  const builtAt = statSync('dist/cli/main.js').mtimeMs;
  return readdirSync('src', { recursive: true }).every((path) => statSync(join('src', path)).mtimeMs <= builtAt);
}

function run(description, command) {
  console.error(`${description}…`);
  const { status } = spawnSync(command, { shell: true, stdio: ['ignore', 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

if (!isInstalled()) run('Installing dependencies', 'npm ci --include=dev --ignore-scripts');
if (!isBuilt()) run('Building', 'npm run -s build');
