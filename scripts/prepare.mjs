// npm runs this before it packs the project, when it installs it from a git URL, and after a plain `npm install`.
import { existsSync } from 'node:fs';

const has = (path) => existsSync(new URL(`../${path}`, import.meta.url));

// `npm ci --omit=dev` asks for no build, and must not get the compiler installed behind its back.
const isProductionInstall =
  ['ci', 'install'].includes(process.env.npm_command) && has('node_modules') && !has('node_modules/typescript');

if (!isProductionInstall) {
  // Flags of the outer command, such as `npm pack --dry-run` or `npm install --global`, are not meant for the set-up.
  for (const flag of ['dry_run', 'global', 'location', 'prefix']) delete process.env[`npm_config_${flag}`];
  await import('./setup.mjs');
}
