import { inject, it as base } from 'vitest';
import { Application, type Settings } from './service-application.js';

export { Application, messageOf, type Settings } from './service-application.js';
export { Command, Member } from './service-process.js';
export { waitFor } from './wait.js';

export interface Placement {
  /** Of the input topic; 0 leaves it missing. Default: 1. */
  partitions?: number;
  /** Default: the project's shared broker. */
  brokers?: string[];
}

export type CreateApp = (settings?: Settings, placement?: Placement) => Promise<Application>;

/** Vitest's `it`, whose tests get `createApp`. What it creates is cleaned up, in concurrent tests too. */
export const it = base.extend<{ createApp: CreateApp }>({
  createApp: async ({ task }, use) => {
    const apps: Application[] = [];
    await use(async (settings, { partitions, brokers = inject('brokers') } = {}) => {
      const app = await Application.create(brokers, settings, partitions);
      apps.push(app);
      return app;
    });
    for (const app of apps) {
      if (task.result?.state === 'fail') console.error(app.output());
      await app.close();
    }
  },
});
