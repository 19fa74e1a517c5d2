// Real Kafka and a real schema registry, for the demo, the tests and the benchmarks.
import { startJavaKafka } from './java-kafka.js';
import { startJavaRegistry } from './java-registry.js';
import type { Runtime, RuntimeOptions } from './runtime.js';

export { cached, cacheFolder, classPath } from './artifacts.js';
export { guard, temporaryFolder } from './guard.js';
export { NoRuntimeError } from './java.js';
export { startJavaKafka, type JavaKafka, type JavaKafkaOptions, type KafkaNode } from './java-kafka.js';
export { freePort } from './ports.js';
export { KAFKA_VERSION } from './settings.js';

export interface LaunchOptions extends RuntimeOptions {
  /** A running cluster, used as it is. Default: STREAMCOVER_TEST_BROKERS, separated by commas. */
  brokers?: string[];
  /** A running registry, used as it is. Default: STREAMCOVER_TEST_REGISTRY. */
  registryUrl?: string;
  /** Whether to start a registry when none is given. Default: true. */
  registry?: boolean;
  /** What to try, in order. Default: Docker if an engine answers, then Java; STREAMCOVER_TEST_RUNTIME picks one. */
  runtimes?: readonly Runtime[];
}

export interface Launched {
  readonly brokers: string[];
  /** Undefined only with `registry: false`. */
  readonly registryUrl: string | undefined;
  /** What runs the broker: `docker`, `java` or `given`. */
  readonly runtime: string;
  /** Ends what was started, and nothing that was given. */
  stop(): Promise<void>;
}

const java: Runtime = {
  name: 'java',
  startKafka: ({ fullSpeed, progress }) => startJavaKafka({ fullSpeed, progress }),
  startRegistry: ({ progress }) => startJavaRegistry(progress),
};

async function availableRuntimes(): Promise<Runtime[]> {
  const choice = process.env.STREAMCOVER_TEST_RUNTIME;
  if (choice === 'java') return [java];
  if (choice && choice !== 'docker') throw new Error(`STREAMCOVER_TEST_RUNTIME must be docker or java, not ${choice}`);
  // Loaded late, since Testcontainers takes a second to import.
  const { docker, hasDockerEngine } = await import('./containers.js');
  if (choice === 'docker') return [docker];
  return (await hasDockerEngine()) ? [docker, java] : [java];
}

async function launchOn(runtime: Runtime, options: LaunchOptions): Promise<Launched> {
  const [kafka, registry] = await Promise.allSettled([
    options.brokers ? undefined : runtime.startKafka(options),
    options.registryUrl || options.registry === false ? undefined : runtime.startRegistry(options),
  ]);
  const stop = async (): Promise<void> => {
    await Promise.all([kafka, registry].map((part) => part.status === 'fulfilled' && part.value?.stop()));
  };
  if (kafka.status === 'rejected' || registry.status === 'rejected') {
    await stop();
    throw [kafka, registry].find((part) => part.status === 'rejected')!.reason;
  }
  return {
    brokers: kafka.value?.brokers ?? options.brokers!,
    registryUrl: registry.value?.url ?? options.registryUrl,
    runtime: kafka.value ? runtime.name : 'given',
    stop,
  };
}

/** Starts whichever of the two servers is not given. Throws a NoRuntimeError if nothing here can run them. */
export async function launch(options: LaunchOptions = {}): Promise<Launched> {
  const listed = process.env.STREAMCOVER_TEST_BROKERS?.match(/[^\s,]+/g) ?? undefined;
  const brokers = options.brokers ?? listed;
  const registryUrl = options.registryUrl ?? (process.env.STREAMCOVER_TEST_REGISTRY || undefined);
  if (brokers && (registryUrl || options.registry === false)) {
    return { brokers, registryUrl, runtime: 'given', stop: async () => {} };
  }

  const wanted = { ...options, brokers, registryUrl };
  const runtimes = options.runtimes ?? (await availableRuntimes());
  for (const runtime of runtimes.slice(0, -1)) {
    try {
      return await launchOn(runtime, wanted);
    } catch (error) {
      options.progress?.(`Starting on ${runtime.name} failed: ${(error as Error).message}`);
    }
  }
  return launchOn(runtimes.at(-1)!, wanted);
}
