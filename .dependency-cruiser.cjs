// Imports point one way: cli → http, service, kafka → records → objectives → core.

/** Forbids a folder of src/ to import any other but these. */
const only = (folder, allowed) => ({
  name: `${folder}-imports`,
  severity: 'error',
  from: { path: `^src/${folder}` },
  to: { path: '^src/', pathNot: `^src/(${[folder, ...allowed].join('|')})` },
});

const BELOW_THE_SERVICE = ['records/', 'objectives/', 'core/'];

module.exports = {
  forbidden: [
    only('core/', []),
    only('objectives/', ['core/']),
    only('index.ts', ['records/files/read-file.ts', 'objectives/', 'core/']),
    only('sign-in/', ['core/']),
    only('records/', ['sign-in/', 'objectives/', 'core/']),
    only('service/', BELOW_THE_SERVICE),
    // Each of these two sees the service through one interface.
    only('kafka/', ['service/topics/log.ts', 'sign-in/', ...BELOW_THE_SERVICE]),
    only('http/', ['service/monitor.ts', ...BELOW_THE_SERVICE]),
    {
      name: 'kafkajs-stays-in-kafka',
      severity: 'error',
      from: { pathNot: '^src/kafka/' },
      to: { path: 'node_modules/kafkajs/' },
    },
    {
      name: 'core-has-no-io',
      severity: 'error',
      from: { path: '^src/core/', pathNot: '^src/core/memory/probe.ts' },
      to: { pathNot: '^src/core/' },
    },
    {
      name: 'no-dev-dependencies',
      severity: 'error',
      // The build puts what the page imports into its bundle.
      from: { pathNot: '^src/http/page/' },
      to: { dependencyTypes: ['npm-dev'], dependencyTypesNot: ['type-only'] },
    },
    {
      name: 'no-cycles',
      severity: 'error',
      from: {},
      to: { circular: true },
    },
  ],
  options: {
    doNotFollow: { path: 'node_modules' },
    tsPreCompilationDeps: true,
    tsConfig: { fileName: 'tsconfig.json' },
    enhancedResolveOptions: { exportsFields: ['exports'], conditionNames: ['import', 'require', 'node', 'default'] },
  },
};
