import { connectKafka } from '../../kafka/index.js';
import { createLogger, type Logger } from '../../service/runtime/logger.js';
import type { Log } from '../../service/topics/log.js';
import type { Config } from '../config/index.js';

/** An application's topics, for a command that only reads them. */
export interface Service {
  readonly config: Config;
  readonly log: Log;
  readonly logger: Logger;
}

export async function withService<Result>(config: Config, use: (service: Service) => Promise<Result>): Promise<Result> {
  const logger = createLogger(config.log.level);
  const log = connectKafka(config.kafka, logger);
  try {
    return await use({ config, log, logger });
  } finally {
    await log.close();
  }
}
