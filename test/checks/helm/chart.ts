import { cpSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { parseAllDocuments } from 'yaml';
import { temporaryFolder } from '../../../scripts/launcher/guard.js';
import { ROOT, runTool } from '../tools.js';

export const CHART = 'helm/streamcover';

/** `helm template` of the release "depots", with some of the chart's ci/ files and then `values` on top. */
export async function render({ files = [], values = {} } = {}) {
  const flags = [...files.map((name) => `${CHART}/ci/${name}-values.yaml`), '-'].flatMap((path) => ['--values', path]);
  const text = await runTool('helm', ['template', 'depots', CHART, '--namespace', 'maps', ...flags], {
    input: JSON.stringify(values),
  });
  const objects = parseAllDocuments(text).map((document) => {
    if (document.errors.length > 0) throw document.errors[0];
    return document.toJS();
  });
  const all = (kind) => objects.filter((object) => object?.kind === kind);
  return { text, objects, all, one: (kind) => all(kind)[0] };
}

/** As the kubelet does it: each file is a link into a hidden folder. */
function writeVolume(folder, files) {
  mkdirSync(join(folder, '..version'), { recursive: true });
  symlinkSync('..version', join(folder, '..data'));
  for (const [name, content] of Object.entries(files)) {
    writeFileSync(join(folder, '..version', name), content);
    symlinkSync(join('..data', name), join(folder, name));
  }
}

/** Lays out what a member's container would see in a new folder. `secrets` holds each Secret's data by its name. */
export function layOutPod(chart, secrets = {}) {
  const root = temporaryFolder('pod');
  onTestFinished(root.remove);
  const { containers, volumes } = chart.one('Deployment').spec.template.spec;
  const [container] = containers;
  const secretValue = (name, key) => secrets[name]?.[key] ?? missing(`the key ${key} in the Secret ${name}`);

  const cwd = join(root.path, container.workingDir);
  for (const path of ['package.json', 'dist', 'schemas']) cpSync(join(ROOT, path), join(cwd, path), { recursive: true });
  symlinkSync(join(ROOT, 'node_modules'), join(cwd, 'node_modules'));

  for (const { name, mountPath } of container.volumeMounts) {
    const { configMap, secret } = volumes.find((volume) => volume.name === name);
    const files = configMap
      ? chart.all('ConfigMap').find(({ metadata }) => metadata.name === configMap.name).data
      : Object.fromEntries(secret?.items.map(({ key, path }) => [path, secretValue(secret.secretName, key)]) ?? []);
    writeVolume(join(root.path, mountPath), files);
  }

  const valueOf = ({ value, valueFrom }) => value ?? secretValue(valueFrom.secretKeyRef.name, valueFrom.secretKeyRef.key);
  const env = Object.fromEntries((container.env ?? []).map((variable) => [variable.name, valueOf(variable)]));
  return { container, cwd, env, command: [process.execPath, 'dist/cli/main.js', ...container.args] };
}

function missing(what) {
  throw new Error(`the pod needs ${what}`);
}
