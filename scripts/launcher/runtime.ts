import type { Progress } from './artifacts.js';
import type { Registry } from './java-registry.js';

export interface Brokers {
  readonly brokers: string[];
  stop(): Promise<void>;
}

export interface RuntimeOptions {
  /** For benchmarks: a broker that starts more slowly and runs faster. */
  fullSpeed?: boolean;
  /** Told of each slow step. */
  progress?: Progress;
}

/** A way to run the two servers. A start that fails leaves nothing running. */
export interface Runtime {
  readonly name: string;
  startKafka(options: RuntimeOptions): Promise<Brokers>;
  startRegistry(options: RuntimeOptions): Promise<Registry>;
}
