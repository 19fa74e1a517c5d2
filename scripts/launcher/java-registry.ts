import { execFile } from 'node:child_process';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { cached, cacheFolder, maven, type Progress } from './artifacts.js';
import { temporaryFolder } from './guard.js';
import { JavaProcess, QUICK_START, requireJava } from './java.js';
import { freePort, LOOPBACK } from './ports.js';
import { REGISTRY_JAVA_OPTIONS, REGISTRY_PATH, REGISTRY_VERSION } from './settings.js';

const APP = `apicurio-registry-app-${REGISTRY_VERSION}`;

export interface Registry {
  readonly url: string;
  stop(): Promise<void>;
}

async function fetchRegistry(folder: string): Promise<void> {
  const artifact = `io.apicurio:apicurio-registry-app:${REGISTRY_VERSION}:tar.gz:all`;
  await maven(folder, [], ['dependency:copy', `-Dartifact=${artifact}`, '-DoutputDirectory=.']);
  await promisify(execFile)('tar', ['-xzf', `${APP}-all.tar.gz`], { cwd: folder });
  await rm(join(folder, `${APP}-all.tar.gz`));
}

/** Starts Apicurio Registry on a free loopback port. It keeps its schemas in memory. */
export async function startJavaRegistry(progress?: Progress): Promise<Registry> {
  requireJava();
  const home = await cached(APP, (draft) => {
    progress?.(`Fetching the schema registry with Maven, once, into ${cacheFolder()}`);
    return fetchRegistry(draft);
  });
  const port = await freePort();
  const folder = temporaryFolder('registry');
  const settings = [
    `-Dquarkus.http.host=${LOOPBACK}`,
    `-Dquarkus.http.port=${port}`,
    `-Djava.io.tmpdir=${folder.path}`,
    ...REGISTRY_JAVA_OPTIONS,
  ];

  progress?.(`Starting Apicurio Registry ${REGISTRY_VERSION} on Java`);
  const args = ['-Xms128m', '-Xmx512m', ...QUICK_START, ...settings, '-jar', join(home, `${APP}-runner.jar`)];
  const server = new JavaProcess('registry', args, folder.path);
  const stop = async (): Promise<void> => {
    await server.end('SIGKILL');
    await folder.remove();
  };
  try {
    await server.printed('Listening on');
  } catch (error) {
    await stop();
    throw error;
  }
  return { url: `http://${LOOPBACK}:${port}${REGISTRY_PATH}`, stop };
}
