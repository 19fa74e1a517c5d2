// The global set-up of the projects that need Kafka. Tests read `inject('brokers')` and `inject('registryUrl')`.
import type { TestProject } from 'vitest/node';
import { launch } from '../../scripts/launcher/index.js';

declare module 'vitest' {
  interface ProvidedContext {
    brokers: string[];
    registryUrl: string;
  }
}

export default async function setup(project: TestProject) {
  const servers = await launch({ progress: console.error });
  project.provide('brokers', servers.brokers);
  project.provide('registryUrl', servers.registryUrl!);
  return () => servers.stop();
}
