// A container's variables and files, from the cluster's objects, by the kubelet's rules.
import { mkdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

/** The kubelet tries again, and the pod stays Pending. */
export class MissingInput extends Error {}

/** `find(kind, name)` gives an object of the pod's namespace, or undefined. */
async function dataOf(find, kind: 'ConfigMap' | 'Secret', name: string, optional = false) {
  const object = await find(kind, name);
  if (!object && !optional) throw new MissingInput(`${kind} "${name}" not found`);
  const decode = (data, encoding) => Object.entries(data ?? {}).map(([key, text]) => [key, Buffer.from(text, encoding)]);
  const data = decode(object?.data, kind === 'Secret' ? 'base64' : 'utf8');
  return Object.fromEntries([...data, ...decode(object?.binaryData, 'base64')]);
}

function pick(data, key: string, optional = false) {
  if (data[key] === undefined && !optional) throw new MissingInput(`couldn't find key ${key}`);
  return data[key];
}

export const expand = (text: string, env) => text.replace(/\$\((\w+)\)/g, (whole, name) => env[name] ?? whole);

export async function environmentOf({ env = [], envFrom = [] }, find) {
  const variables = {};
  for (const { secretRef } of envFrom) {
    const data = await dataOf(find, 'Secret', secretRef.name);
    for (const [name, value] of Object.entries(data)) variables[name] = value.toString();
  }
  for (const { name, value = '', valueFrom } of env) {
    if (valueFrom) {
      const { name: secret, key, optional } = valueFrom.secretKeyRef;
      const found = pick(await dataOf(find, 'Secret', secret, optional), key, optional);
      if (found) variables[name] = found.toString();
    } else variables[name] = expand(value, variables);
  }
  return variables;
}

async function filesOf(source, find, token) {
  const { configMap, secret, projected, serviceAccountToken, downwardAPI } = source;
  if (serviceAccountToken) return { [serviceAccountToken.path]: await token() };
  // The service account's volume has the namespace this way, and nothing of ours reads it.
  if (downwardAPI) return {};
  if (projected) return Object.assign({}, ...(await Promise.all(projected.sources.map((s) => filesOf(s, find, token)))));
  const data = await (configMap ? dataOf(find, 'ConfigMap', configMap.name) : dataOf(find, 'Secret', secret.secretName));
  const { items } = configMap ?? secret;
  return items ? Object.fromEntries(items.map(({ key, path }) => [path, pick(data, key)])) : data;
}

/** Writes each mounted volume at its path under `root`. As in a pod, a file is a link into a hidden folder. */
export async function writeVolumes({ volumes }, { volumeMounts = [] }, root: string, find, token?) {
  for (const { name, mountPath } of volumeMounts) {
    const volume = volumes.find((candidate) => candidate.name === name);
    const files = await filesOf(volume, find, token);
    const folder = join(root, mountPath);
    rmSync(folder, { recursive: true, force: true });
    mkdirSync(join(folder, '..version'), { recursive: true });
    symlinkSync('..version', join(folder, '..data'));
    for (const [file, content] of Object.entries(files)) {
      writeFileSync(join(folder, '..version', file), content);
      symlinkSync(join('..data', file), join(folder, file));
    }
  }
}
