// npm runs this before it packs the project, when it installs it from a git URL, and after a plain `npm install`.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const pathOf = (name) => fileURLToPath(new URL(`../${name}`, import.meta.url));

// An install builds only what is missing, and only with the compiler, which `npm ci --omit=dev` leaves out.
const isInstall = ['ci', 'install'].includes(process.env.npm_command);
const needsBuild =
  !isInstall || (!existsSync(pathOf('dist/cli/main.js')) && existsSync(pathOf('node_modules/typescript')));

if (!existsSync(pathOf('node_modules'))) {
  // Flags of the outer command, such as `npm pack --dry-run` or `npm install --global`, are not meant for the set-up.
  for (const flag of ['dry_run', 'global', 'location', 'prefix']) delete process.env[`npm_config_${flag}`];
  await import('./setup.mjs');
} else if (needsBuild) {
  // Not the whole set-up, which may reinstall under the npm command that is running.
  const { status } = spawnSync(process.execPath, [pathOf('scripts/build.mjs'), '--noCheck'], {
    stdio: ['ignore', 2, 2],
  });
  process.exitCode = status ?? 1;
}
