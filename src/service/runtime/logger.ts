import { type Logger, pino } from 'pino';
import type { LogLevel } from '../options.js';

export type { Logger };

/** JSON lines on stderr, written at once so that the last line before an exit is not lost. */
export function createLogger(level: LogLevel): Logger {
  return pino(
    {
      level,
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (label) => ({ level: label }) },
    },
    pino.destination({ dest: 2, sync: true }),
  );
}
