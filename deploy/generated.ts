import { buildDashboard } from './grafana/dashboard.js';
import { buildValuesSchema } from './values-schema.js';

/** The files that `npm run generate:deploy` writes, each with the source of its JSON. */
export const GENERATED_FILES = [
  { path: 'helm/streamcover/files/dashboard.json', build: buildDashboard },
  { path: 'helm/streamcover/values.schema.json', build: buildValuesSchema },
];
