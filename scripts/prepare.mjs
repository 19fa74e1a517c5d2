// npm runs this before it packs the project, when it installs it from a git URL, and after a plain `npm install`.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const pathOf = (name) => fileURLToPath(new URL(`../${name}`, import.meta.url));

// `npm ci --omit=dev` leaves the compiler out, and asks for no build.
const isProductionInstall =
  ['ci', 'install'].includes(process.env.npm_command) && !existsSync(pathOf('node_modules/typescript'));

if (!existsSync(pathOf('node_modules'))) {
  // Flags of the outer command, such as `npm pack --dry-run` or `npm install --global`, are not meant for the set-up.
  for (const flag of ['dry_run', 'global', 'location', 'prefix']) delete process.env[`npm_config_${flag}`];
  await import('./setup.mjs');
} else if (!isProductionInstall) {
  // Not the whole set-up, which may reinstall under the npm command that is running.
  const { status } = spawnSync(process.execPath, [pathOf('scripts/build.mjs'), '--noCheck'], {
    stdio: ['ignore', 2, 2],
  });
  process.exitCode = status ?? 1;
}
