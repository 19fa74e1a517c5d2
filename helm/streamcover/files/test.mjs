// `helm test`. The Service alone would pass during a stuck upgrade, since the old members still answer.
import { readFileSync } from 'node:fs';
import { isIPv6 } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';

const { SERVICE_URL, DEPLOYMENT_PATH, WAIT_SECONDS, KUBERNETES_SERVICE_HOST, KUBERNETES_SERVICE_PORT } = process.env;
const apiHost = isIPv6(KUBERNETES_SERVICE_HOST) ? `[${KUBERNETES_SERVICE_HOST}]` : KUBERNETES_SERVICE_HOST;

async function get(url, headers) {
  const response = await fetch(url, { headers, signal: AbortSignal.timeout(5000) }).catch((error) => {
    throw new Error(`${url} gave no answer: ${(error.cause ?? error).message}`);
  });
  if (!response.ok) throw new Error(`${url} answered ${response.status}`);
  return response.text();
}

async function checkRollout() {
  const token = readFileSync('/var/run/secrets/kubernetes.io/serviceaccount/token', 'utf8');
  const url = `https://${apiHost}:${KUBERNETES_SERVICE_PORT}${DEPLOYMENT_PATH}`;
  const { metadata, spec, status } = JSON.parse(await get(url, { authorization: `Bearer ${token}` }));
  const { observedGeneration, replicas = 0, updatedReplicas = 0, availableReplicas = 0 } = status;
  if (spec.replicas === 0) throw new Error('the Deployment is scaled to no members');
  const isRolledOut = [replicas, updatedReplicas, availableReplicas].every((count) => count === spec.replicas);
  if (isRolledOut && observedGeneration === metadata.generation) return `all ${replicas} members are current and ready`;
  throw new Error(
    `the rollout has not ended: ${spec.replicas} members are wanted, ${replicas - updatedReplicas} old and ` +
      `${updatedReplicas} new ones exist, and ${availableReplicas} are ready. \`helm get notes\` shows how to read their logs`,
  );
}

// A NetworkPolicy takes a moment to let a new pod in, so one failure proves nothing.
const deadline = Date.now() + WAIT_SECONDS * 1000;
for (let lastFault; ; await sleep(1000)) {
  try {
    const rollout = await checkRollout();
    for (const path of ['/healthz', '/readyz', '/metrics']) await get(SERVICE_URL + path);
    console.log(`Passed: ${rollout}, and the Service answers.`);
    break;
  } catch ({ message }) {
    if (Date.now() > deadline) {
      console.log(`Failed after ${WAIT_SECONDS} s: ${message}`);
      process.exit(1);
    }
    if (message !== lastFault) console.log(`Waiting: ${message}`);
    lastFault = message;
  }
}
