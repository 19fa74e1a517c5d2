// Builds a commit of this repository outside the checkout, once.
import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { rm, symlink } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { cached } from '../../../scripts/launcher/index.js';

export const CHECKOUT = fileURLToPath(new URL('../../..', import.meta.url));

export const commandOf = (root: string) => join(root, 'dist/cli/main.js');

export async function outputOf(program: string, args: string[], cwd = CHECKOUT): Promise<string> {
  return (await promisify(execFile)(program, args, { cwd, maxBuffer: 2 ** 26 })).stdout;
}

export async function resolveCommit(name: string): Promise<string> {
  try {
    return (await outputOf('git', ['rev-parse', '--verify', '--end-of-options', `${name}^{commit}`])).trim();
  } catch (cause) {
    const remedy = 'In a shallow clone run "git fetch --unshallow"; otherwise fetch it from a clone that has it';
    throw new Error(`git finds no commit ${name} in ${CHECKOUT}, so that release cannot be built. ${remedy}.`, {
      cause,
    });
  }
}

/** True while the checkout has each of the commit's dependencies, at the version that the commit locked. */
async function canShareModules(commit: string): Promise<boolean> {
  const { packages } = JSON.parse(await outputOf('git', ['show', `${commit}:package-lock.json`]));
  return Object.keys(packages[''].dependencies).every((name) => {
    const path = `node_modules/${name}`;
    const manifest = join(CHECKOUT, path, 'package.json');
    return existsSync(manifest) && JSON.parse(readFileSync(manifest, 'utf8')).version === packages[path].version;
  });
}

/** The folder of the built commit. */
export async function buildCommit(name: string): Promise<string> {
  const commit = await resolveCommit(name);
  const shares = await canShareModules(commit);
  // A build that links to one checkout's modules would break for the others when that one goes.
  const suffix = shares ? `-${createHash('sha256').update(CHECKOUT).digest('hex').slice(0, 8)}` : '';
  return cached(`release-${commit.slice(0, 12)}${suffix}`, async (folder) => {
    const archive = join(folder, 'source.tar');
    await outputOf('git', ['archive', '--output', archive, commit]);
    await outputOf('tar', ['-xf', archive], folder);
    await rm(archive);
    if (shares) await symlink(join(CHECKOUT, 'node_modules'), join(folder, 'node_modules'), 'junction');
    else await outputOf('npm', ['ci', '--include=dev', '--ignore-scripts'], folder);
    // Its types were checked when it was released, and a newer compiler may be stricter.
    await outputOf(process.execPath, ['scripts/build.mjs', '--noCheck'], folder);
  });
}
