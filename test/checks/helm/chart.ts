import { readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { onTestFinished } from 'vitest';
import { parseAllDocuments } from 'yaml';
import { temporaryFolder } from '../../../scripts/launcher/guard.js';
import { loadConfig } from '../../../src/cli/config/index.js';
import { ROOT, runTool } from '../tools.js';
import { environmentOf, writeVolumes } from './cluster/inputs.js';

export const CHART = 'helm/streamcover';
export const VALUES_FILES = readdirSync(join(ROOT, CHART, 'ci')).map((name) => name.replace('-values.yaml', ''));

/** The Secrets that the tests' values name. */
export const SECRETS = {
  'kafka-user': { username: 'cover', password: 'kafka-password' },
  'strimzi-user': { password: 'strimzi-password', 'sasl.jaas.config': '' },
  'oauth-client': { clientId: 'depots-client', clientSecret: 'client-secret' },
  'kafka-ca': { 'ca.crt': 'the authority' },
  'kafka-client': { 'user.crt': 'the certificate', 'user.key': 'the key' },
  'registry-user': { username: 'reader', password: 'registry-password' },
  'page-token': { token: 'a-token-for-the-tests' },
  overrides: {},
};

/** `helm template` of the release "depots", with some of the chart's ci/ files and then `values`, an object or YAML, on top. */
export async function render({ files = [], values = {} } = {}) {
  const flags = [...files.map((name) => `${CHART}/ci/${name}-values.yaml`), '-'].flatMap((path) => ['--values', path]);
  const text = await runTool('helm', ['template', 'depots', CHART, '--namespace', 'maps', ...flags], {
    input: typeof values === 'string' ? values : JSON.stringify(values),
  });
  const objects = parseAllDocuments(text).map((document) => {
    if (document.errors.length > 0) throw document.errors[0];
    return document.toJS();
  });
  const all = (kind) => objects.filter((object) => object?.kind === kind);
  const find = (kind, name) =>
    kind === 'Secret' && name in SECRETS
      ? { data: Object.fromEntries(Object.entries(SECRETS[name]).map(([key, value]) => [key, btoa(value)])) }
      : all(kind).find(({ metadata }) => metadata.name === name);
  return { all, find, one: (kind) => all(kind)[0] };
}

/** The variables that a member would get, the folder of its files, and the configuration that it would load. */
export async function memberOf({ one, find }) {
  const root = temporaryFolder('pod');
  onTestFinished(root.remove);
  const { spec } = one('Deployment').spec.template;
  const [container] = spec.containers;
  const volumeMounts = container.volumeMounts.filter(({ name }) => name !== 'tables');
  await writeVolumes(spec, { volumeMounts }, root.path, find);
  const env = await environmentOf(container, find);
  const path = join(root.path, container.workingDir, container.args.at(-1));
  return { env, folder: dirname(path), config: await loadConfig(path, env) };
}
