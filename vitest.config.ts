import { defineConfig } from 'vitest/config';

const MINUTE = 60_000;

/** A project whose tests share one real broker and registry. */
const onKafka = (
  name: string,
  timeout: number,
  { setups = [], ...settings }: { setups?: string[]; maxConcurrency?: number } = {},
) => ({
  test: {
    name,
    include: [`test/${name}/**/*.test.ts`],
    globalSetup: ['test/support/kafka-setup.ts', ...setups],
    ...settings,
    testTimeout: timeout,
    hookTimeout: timeout,
  },
});

export default defineConfig({
  test: {
    maxWorkers: 3,
    projects: [
      {
        test: {
          name: 'unit',
          include: ['test/**/*.test.ts'],
          exclude: ['test/{integration,faults,checks}/**'],
          testTimeout: 2 * MINUTE,
          // Loading and warming up the source again for each file would take a third of the time.
          isolate: false,
          setupFiles: ['test/support/load-fast-paths.ts'],
        },
      },
      onKafka('integration', 3 * MINUTE),
      onKafka('faults', 6 * MINUTE),
      // These need tools beyond Node and Java, so each has an npm script of its own.
      onKafka('checks', 10 * MINUTE, { maxConcurrency: 3, setups: ['test/checks/helm/cluster/control-plane.ts'] }),
    ],
  },
});
