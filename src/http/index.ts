import type { Logger } from 'pino';
import type { Problem } from '../core/problem.js';
import type { Monitor } from '../service/monitor.js';
import { createGate, isLoopback } from './access.js';
import { createMetrics, type Metrics } from './metrics.js';
import type { HttpOptions } from './options.js';
import { pageRoutes } from './page-routes.js';
import { type Reply, type Routes, text } from './reply.js';
import { type HttpServer, serve } from './server.js';
import { solutionsReply } from './solutions.js';

export type { HttpServer } from './server.js';

export interface HttpSettings {
  readonly options: HttpOptions;
  readonly applicationId: string;
  readonly problem: Problem;
  readonly monitor: Monitor;
  readonly logger: Logger;
}

function openRoutes(monitor: Monitor, metrics: Metrics): Routes {
  const probe = (check: 'healthy' | 'ready'): Reply => {
    const status = monitor.status();
    const why = check === 'ready' && status.refusesInput ? ', but every input record is a dead letter' : '';
    return text(status[check] ? 200 : 503, status.phase + why);
  };
  return {
    '/metrics': {
      kind: 'open',
      answer: async () => ({ status: 200, type: metrics.contentType, body: await metrics.scrape() }),
    },
    '/healthz': { kind: 'open', answer: () => probe('healthy') },
    '/readyz': { kind: 'open', answer: () => probe('ready') },
  };
}

function logExposure({ host, page, token, tokenFile, allowRemote }: HttpOptions, logger: Logger): void {
  if (!page || isLoopback(host) || (token ?? tokenFile) !== undefined) return;
  if (allowRemote)
    logger.warn('Anyone who can reach the HTTP port can read the ids of elements; http.token stops that');
  else logger.info('The live page and /solutions answer only clients on this machine; http.token opens them to others');
}

/** Call it before the member starts, so that the probes answer during the restore and no event is missed. */
export async function startHttp(settings: HttpSettings): Promise<HttpServer> {
  const { options, monitor, logger } = settings;
  const gate = await createGate(options);
  const routes = openRoutes(monitor, createMetrics({ ...settings, maxGroupLabels: options.maxGroupLabels }));
  if (options.page) {
    routes['/solutions'] = { kind: 'data', answer: (query) => solutionsReply(monitor, query.get('group')) };
    Object.assign(routes, pageRoutes(settings));
  }
  const server = await serve(options, routes, gate, logger);
  logger.info({ url: server.url }, 'Listening for HTTP');
  logExposure(options, logger);
  return server;
}
