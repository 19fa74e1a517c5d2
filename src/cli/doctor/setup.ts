import type { Problem } from '../../core/problem.js';
import { createGate } from '../../http/access.js';
import { connectKafka } from '../../kafka/index.js';
import { rulesOfElements } from '../../records/fields/rule-fields.js';
import { sieveOf } from '../../records/files/sieve.js';
import { MessageDecoder } from '../../records/messages/message-decoder.js';
import { Registry } from '../../records/messages/registry/client.js';
import { createLogger } from '../../service/runtime/logger.js';
import type { Log } from '../../service/topics/log.js';
import { type Config, loadConfig } from '../config/index.js';
import { loadProblemOf } from '../config/problem.js';

/** The service waits out an outage, but a person at a terminal wants to hear of it. */
const PATIENCE_MS = 10_000;

/** What every check looks at. */
export interface Setup {
  readonly settings: Config;
  readonly problem: Problem;
  readonly registry: Registry | undefined;
  readonly decoder: MessageDecoder;
  readonly log: Log;
}

/** All that `run` reads before it connects: the file, the objective, the field mapping and the secrets. */
export async function loadSetup(path: string): Promise<Setup> {
  const settings = await loadConfig(path);
  const { kafka, schemaRegistry } = settings;
  const problem = await loadProblemOf(settings);
  const input = { ...settings.input, rules: rulesOfElements(problem) };
  await createGate(settings.http);
  const registry = schemaRegistry && new Registry(schemaRegistry);
  const decoder = new MessageDecoder({ objective: problem.objective, input, registry, fieldWatch: sieveOf(input) });
  const impatient = { ...kafka, requestTimeoutMs: Math.min(kafka.requestTimeoutMs, PATIENCE_MS) };
  return { settings, problem, registry, decoder, log: connectKafka(impatient, createLogger('silent')) };
}
