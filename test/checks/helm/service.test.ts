import { expect, inject, onTestFinished } from 'vitest';
import { freePort } from '../../../scripts/launcher/ports.js';
import { it } from '../../support/service.js';
import { waitFor } from '../../support/wait.js';
import { run, start } from '../tools.js';
import { layOutPod, render } from './chart.js';

const TOKEN = 'a-token-for-the-tests';
const ELEMENTS = [
  { id: 'both', weight: 9, items: ['north', 'south'] },
  { id: 'north', weight: 2, items: ['north'] },
  { id: 'south', weight: 1, items: ['south'] },
];

/** Runs a member with nothing but what the chart rendered, until its three probes pass. */
async function install(app, { config, ...values }) {
  const http = { host: '127.0.0.1', port: await freePort() };
  const place = { applicationId: app.id, kafka: { brokers: inject('brokers') }, input: { topic: app.topics.input } };
  const chart = await render({ values: { ...values, config: { ...place, http, ...config } } });
  const { container, command, cwd, env } = layOutPod(chart, { 'page-token': { token: TOKEN } });
  const member = start(command, { cwd, env });
  onTestFinished(member.stop);

  const urlOf = (portName) => `http://127.0.0.1:${container.ports.find(({ name }) => name === portName).containerPort}`;
  for (const { httpGet } of [container.startupProbe, container.readinessProbe, container.livenessProbe]) {
    await member.serves(urlOf(httpGet.port) + httpGet.path);
  }
  return { chart, member, url: urlOf(chart.one('Service').spec.ports[0].targetPort) };
}

function cheapestSolution(url, member) {
  const read = async () => {
    const response = await fetch(`${url}/solutions`, { headers: { authorization: `Bearer ${TOKEN}` } });
    return (await response.json()).find(({ elements }) => elements.join() === 'north');
  };
  return waitFor('the cheapest answer', read, { explain: () => member.output });
}

const page = { enabled: true, existingSecret: 'page-token' };

it('by default a member passes its probes and `helm test`, shows no ids, and stops cleanly', async ({ createApp }) => {
  const { chart, member, url } = await install(await createApp(), {});
  for (const path of ['/', '/solutions']) expect((await fetch(url + path)).status).toBe(404);

  const [{ command, env }] = chart.one('Pod').spec.containers;
  const { metadata, spec } = chart.one('Service');
  expect(env).toEqual([{ name: 'SERVICE_URL', value: `http://${metadata.name}:${spec.ports[0].port}` }]);
  const helmTest = () => run(command, { env: { PATH: process.env.PATH, SERVICE_URL: url } });
  expect(await helmTest()).toContain('/readyz 200');

  expect((await member.stop()).code).toBe(0);
  await expect(helmTest()).rejects.toThrow('ECONNREFUSED');
});

it('a member reads a mounted item table, and serves its answer behind the token', async ({ createApp }) => {
  const app = await createApp();
  const { member, url } = await install(app, {
    page,
    files: { 'items.csv': 'item,value\nnorth,4000000\nsouth,10\n' },
    config: {
      schemaRegistry: { url: inject('registryUrl') },
      problem: { objective: 'coverage', target: 3_000_000, itemValues: 'items.csv' },
    },
  });
  await app.send(ELEMENTS);
  expect(await cheapestSolution(url, member)).toMatchObject({ target: 3_000_000, value: 4_000_000, weight: 2 });
  expect((await fetch(`${url}/solutions`)).status).toBe(401);
});

it("a mounted objective can import 'streamcover'", async ({ createApp }) => {
  const app = await createApp();
  const { member, url } = await install(app, {
    page,
    files: {
      'objective.js': `import { coverage } from 'streamcover';
        export default coverage({ values: new Map([['north', 100]]) });`,
    },
    config: { problem: { objective: './objective.js', target: 100 } },
  });
  await app.send(ELEMENTS);
  expect(await cheapestSolution(url, member)).toMatchObject({ value: 100, weight: 2 });
});
