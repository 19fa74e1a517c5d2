import { spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { mkdir, rename, rm, writeFile } from 'node:fs/promises';
import { homedir } from 'node:os';
import { join } from 'node:path';
import lockfile from 'proper-lockfile';
import { guard } from './guard.js';
import { NoRuntimeError } from './java.js';

export type Progress = (message: string) => void;

export const cacheFolder = (): string => join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'streamcover');

/** The cached folder `name`, which `fill` makes on first use. It appears whole or not at all. */
export async function cached(name: string, fill: (folder: string) => Promise<void>): Promise<string> {
  const target = join(cacheFolder(), name);
  if (existsSync(target)) return target;
  await mkdir(cacheFolder(), { recursive: true });
  // One lock for all, since two runs of Maven can spoil each other's downloads.
  const release = await lockfile.lock(cacheFolder(), {
    lockfilePath: join(cacheFolder(), '.lock'),
    stale: 30_000,
    retries: { retries: 3600, factor: 1, minTimeout: 500 },
  });
  const draft = `${target}.part`;
  try {
    if (existsSync(target)) return target;
    await rm(draft, { recursive: true, force: true }); // left by a run that was killed
    await mkdir(draft);
    await fill(draft);
    await rename(draft, target);
    return target;
  } finally {
    await rm(draft, { recursive: true, force: true });
    await release();
  }
}

function pomOf(coordinates: readonly string[]): string {
  const dependencies = coordinates.map((coordinate) => {
    const [group, artifact, version] = coordinate.split(':');
    return `<dependency><groupId>${group}</groupId><artifactId>${artifact}</artifactId><version>${version}</version></dependency>`;
  });
  return `<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>streamcover</groupId><artifactId>launcher</artifactId><version>1</version>
  <dependencies>${dependencies.join('')}</dependencies>
</project>`;
}

/** Runs Maven in `folder`, on a project with these dependencies. */
export async function maven(folder: string, coordinates: readonly string[], args: readonly string[]): Promise<void> {
  await writeFile(join(folder, 'pom.xml'), pomOf(coordinates));
  const child = guard(spawn('mvn', ['-B', '-q', ...args], { cwd: folder, shell: process.platform === 'win32' }));
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (output += chunk));
  const [code] = await once(child, 'close').catch(() => {
    throw new NoRuntimeError('Maven was not found');
  });
  if (code !== 0) throw new Error(`Maven could not resolve the artifacts:\n${output.slice(-4000)}`);
}

/** A class path that holds these `group:artifact:version` coordinates and all that they need. */
export async function classPath(name: string, coordinates: readonly string[], progress?: Progress): Promise<string> {
  const digest = createHash('sha256').update(coordinates.join()).digest('hex').slice(0, 8);
  const folder = await cached(`${name}-${digest}`, (draft) => {
    progress?.(`Fetching ${name} with Maven, once, into ${cacheFolder()}`);
    return maven(draft, coordinates, ['dependency:copy-dependencies', '-DoutputDirectory=lib']);
  });
  return join(folder, 'lib', '*');
}
