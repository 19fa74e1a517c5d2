// A global set-up: etcd, the API server, the controller manager and the scheduler, on loopback.
import { spawn } from 'node:child_process';
import { generateKeyPairSync, randomBytes } from 'node:crypto';
import { closeSync, openSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { generate } from 'selfsigned';
import { freePort, guard, temporaryFolder } from '../../../../scripts/launcher/index.js';
import { LOOPBACK } from '../../../../scripts/launcher/ports.js';
import { waitFor } from '../../../support/wait.js';
import { findTool } from '../../tools.js';
import { Api } from './api.js';

const CONTROLLERS = [
  ...['deployment', 'replicaset', 'job', 'cronjob', 'disruption', 'horizontal-pod-autoscaler', 'garbage-collector'],
  ...['serviceaccount', 'root-ca-certificate-publisher'],
].map((name) => `${name}-controller`);

/** The API server stores these without a schema, and no controller acts on them. */
const CUSTOM_KINDS = [
  ['keda.sh', 'v1alpha1', 'ScaledObject'],
  ['keda.sh', 'v1alpha1', 'TriggerAuthentication'],
  ['monitoring.coreos.com', 'v1', 'ServiceMonitor'],
  ['monitoring.coreos.com', 'v1', 'PrometheusRule'],
];

async function defineKind(api: Api, [group, version, kind]: string[]) {
  const plural = `${kind.toLowerCase()}s`;
  const schema = { openAPIV3Schema: { type: 'object', 'x-kubernetes-preserve-unknown-fields': true } };
  const versions = [{ name: version, served: true, storage: true, schema }];
  await api.call('POST', '/apis/apiextensions.k8s.io/v1/customresourcedefinitions', {
    metadata: { name: `${plural}.${group}` },
    spec: { group, scope: 'Namespaced', names: { kind, plural }, versions },
  });
  await waitFor(`the kind ${kind}`, () => api.get(`/apis/${group}/${version}/${plural}`));
}

async function writeCredentials(folder: string, url: string) {
  const { cert: ca, private: key } = await generate([{ name: 'commonName', value: 'kubernetes' }], {
    keyType: 'ec',
    algorithm: 'sha256',
    notBeforeDate: new Date(Date.now() - 60_000),
    extensions: [
      { name: 'basicConstraints', cA: true },
      { name: 'subjectAltName', altNames: [{ type: 7, ip: LOOPBACK }] },
    ],
  });
  const token = randomBytes(16).toString('hex');
  const files = {
    'tls.crt': ca,
    'tls.key': key,
    'accounts.key': generateKeyPairSync('rsa', { modulusLength: 2048 }).privateKey.export({
      type: 'pkcs1',
      format: 'pem',
    }),
    'tokens.csv': `${token},admin,admin,system:masters\n`,
    kubeconfig: JSON.stringify({
      clusters: [{ name: 'test', cluster: { server: url, 'certificate-authority': 'tls.crt' } }],
      users: [{ name: 'admin', user: { token } }],
      contexts: [{ name: 'test', context: { cluster: 'test', user: 'admin' } }],
      'current-context': 'test',
    }),
  };
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content, { mode: 0o600 });
  return { url, ca, key, token, folder, kubeconfig: join(folder, 'kubeconfig') };
}

export async function startControlPlane() {
  const folder = temporaryFolder('kubernetes');
  const servers = [];
  const start = (name: string, flags: string) => {
    const log = openSync(join(folder.path, `${name}.log`), 'w');
    const options = { cwd: folder.path, env: {}, stdio: ['ignore', log, log] };
    servers.push(guard(spawn(findTool(name), flags.split(/\s+/), options)));
    // If the set-up fails, this process is free to end, and the servers end with it.
    servers.at(-1).unref();
    closeSync(log);
  };
  const [etcd, peers] = [`http://${LOOPBACK}:${await freePort()}`, `http://${LOOPBACK}:${await freePort()}`];
  const port = await freePort();
  const access = await writeCredentials(folder.path, `https://${LOOPBACK}:${port}`);

  start(
    'etcd',
    `--data-dir etcd --unsafe-no-fsync --listen-client-urls ${etcd} --advertise-client-urls ${etcd}
    --listen-peer-urls ${peers}`,
  );
  // PodNodeSelector gives each test's namespace a node of its own.
  start(
    'kube-apiserver',
    `--etcd-servers ${etcd} --bind-address ${LOOPBACK} --advertise-address ${LOOPBACK} --secure-port ${port}
    --endpoint-reconciler-type none --service-cluster-ip-range 10.96.0.0/16 --kubelet-preferred-address-types InternalIP
    --tls-cert-file tls.crt --tls-private-key-file tls.key --token-auth-file tokens.csv --authorization-mode RBAC
    --service-account-issuer test --service-account-key-file accounts.key --service-account-signing-key-file accounts.key
    --enable-admission-plugins PodNodeSelector --disable-admission-plugins TaintNodesByCondition`,
  );
  const api = new Api(access);
  const serves = (name: string, path: string) =>
    waitFor(name, () => api.get(path).catch(() => undefined), {
      timeoutMs: 300_000,
      explain: () => readFileSync(join(folder.path, `${name}.log`), 'utf8').slice(-4000),
    });
  // The controller manager gives up on an API server that is not ready within 10 s.
  await serves('kube-apiserver', '/readyz');
  const client = '--kubeconfig kubeconfig --secure-port 0 --leader-elect=false';
  start('kube-controller-manager', `${client} --root-ca-file tls.crt --controllers ${CONTROLLERS.join()}`);
  start('kube-scheduler', client);
  await Promise.all(CUSTOM_KINDS.map((kind) => defineKind(api, kind)));
  await serves('kube-controller-manager', '/api/v1/namespaces/default/serviceaccounts/default');
  api.close();

  const stop = async () => {
    for (const server of servers) server.kill('SIGKILL');
    await folder.remove();
  };
  return { access, stop };
}

/** Tests read `inject('cluster')`. The other checks share this project, and need no cluster. */
export default async function setup(project) {
  if (!project.vitest.state.getPaths().some((path) => path.includes('/checks/helm/'))) return undefined;
  const { access, stop } = await startControlPlane();
  project.provide('cluster', access);
  return stop;
}
