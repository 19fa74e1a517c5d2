import { startHttp } from '../http/index.js';
import { connectKafka } from '../kafka/index.js';
import { Registry } from '../records/messages/registry/client.js';
import { createLogger, type Logger } from '../service/runtime/logger.js';
import { Member } from '../service/member.js';
import { loadConfig } from './config/index.js';
import { loadProblemOf } from './config/problem.js';
import { EXIT } from './exit-codes.js';

/** The first signal stops the member. Resolves if a second one comes, or if any stop passes its deadline. */
function impatience(member: Member, timeoutMs: number, logger: Logger): Promise<string> {
  return new Promise((resolve) => {
    let isSignalled = false;
    const onSignal = (signal: NodeJS.Signals): void => {
      if (isSignalled) return resolve(`a second ${signal}`);
      isSignalled = true;
      logger.info(`stopping on ${signal}`);
      member.stop();
    };
    process.on('SIGTERM', onSignal).on('SIGINT', onSignal);
    member.stopping.addEventListener('abort', () => {
      setTimeout(resolve, timeoutMs, `service.shutdownTimeoutMs (${timeoutMs})`).unref();
    });
  });
}

export async function run(options: { config: string }): Promise<number> {
  const config = await loadConfig(options.config);
  const logger = createLogger(config.log.level);
  const notes = new Set<string>();
  const problem = await loadProblemOf(config, (text) => {
    logger.warn(text);
    notes.add(text);
  });
  const registry = config.schemaRegistry && new Registry(config.schemaRegistry);
  const log = connectKafka(config.kafka, logger);
  const member = new Member({ settings: config, problem, notes, log, logger, registry });
  const cutShort = impatience(member, config.service.shutdownTimeoutMs, logger);
  const { applicationId } = config;
  const http = await startHttp({ options: config.http, applicationId, problem, monitor: member.monitor, logger });

  const running = member.run().finally(async () => {
    registry?.close();
    await log.close();
    await http.close();
  });
  const cause = await Promise.race([running, cutShort]);
  if (!cause) {
    logger.info('stopped');
    return EXIT.ok;
  }
  member.throwIfFailed();
  logger.error(`the stop was cut short by ${cause}; the next owner will redo what was not committed`);
  return EXIT.failure;
}
