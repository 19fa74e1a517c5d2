import { cpSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { afterAll, expect, inject, onTestFinished, test } from 'vitest';
import { countServed } from '../../../scripts/demo/judge.js';
import { freePort, temporaryFolder } from '../../../scripts/launcher/index.js';
import { it } from '../../support/service.js';
import { waitFor } from '../../support/wait.js';
import { ROOT, run, runTool, start } from '../tools.js';
import { loadCompose } from './compose.js';
import { replayDockerfile } from './replay.js';

const FED_RECORDS = 300;

const folder = temporaryFolder('image');
const build = replayDockerfile(folder.path);
afterAll(folder.remove);

test('hadolint finds nothing', async () => {
  expect(await runTool('hadolint', ['--failure-threshold', 'style', 'Dockerfile'])).toBe('');
});

test('the image holds the command and production dependencies only, and is not root', async () => {
  const { cwd, env, user, entrypoint } = await build();
  const manifest = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  expect(user).toMatch(/^[1-9]\d*:[1-9]\d*$/);
  expect(await run([...entrypoint, '--version'], { cwd, env })).toBe(`${manifest.version}\n`);
  const unwanted = ['src', 'sites.jsonl', ...['typescript', 'vitest', 'tsx'].map((name) => `node_modules/${name}`)];
  expect(unwanted.filter((path) => existsSync(join(cwd, path)))).toEqual([]);
});

it("Compose's member and feed run from their images, and pass their health checks", async ({ createApp }) => {
  const { services } = await loadCompose();
  const app = await createApp({}, { partitions: 0 });
  const port = await freePort();
  const addresses = {
    STREAMCOVER_APPLICATION_ID: app.id,
    STREAMCOVER_INPUT_TOPIC: app.topics.input,
    STREAMCOVER_KAFKA_BROKERS: inject('brokers').join(),
    STREAMCOVER_SCHEMA_REGISTRY_URL: inject('registryUrl'),
    STREAMCOVER_HTTP_HOST: '127.0.0.1',
    STREAMCOVER_HTTP_PORT: `${port}`,
  };
  async function container({ build: { target }, command, volumes }) {
    const image = await build(target);
    const { cwd } = image;
    for (const { source, target } of volumes) cpSync(source, join(cwd, relative('/app', target)), { recursive: true });
    const options = { cwd, env: { ...image.env, ...addresses } };
    return { image, options, command: [...image.entrypoint, ...(command ?? image.cmd)] };
  }
  const member = await container(services['member-1']);
  const feed = await container(services.feed);

  const healthChecks = [member.image.healthcheck, services['member-1'].healthcheck.test.slice(1)];
  for (const check of healthChecks) await expect(run(check, member.options)).rejects.toThrow('ended with 1');
  const running = start(member.command, member.options);
  onTestFinished(running.stop);
  await running.serves(`http://127.0.0.1:${port}/readyz`);
  for (const check of healthChecks) await run(check, member.options);

  // At Compose's pace the whole file takes minutes.
  const recordsPath = join(feed.image.cwd, 'sites.jsonl');
  const records = readFileSync(recordsPath, 'utf8').trim().split('\n');
  expect(records.length).toBeGreaterThan(40_000);
  writeFileSync(recordsPath, records.slice(0, FED_RECORDS).join('\n'));
  await run(feed.command, feed.options);

  const zipCodes = records.map((line) => JSON.parse(line));
  const reachable = countServed(zipCodes, new Set(zipCodes.slice(0, FED_RECORDS).map(({ zip }) => zip)));
  const coversAll = async () => {
    const [solution] = await (await fetch(`http://127.0.0.1:${port}/solutions`)).json();
    return solution?.value === reachable;
  };
  await waitFor('an answer that covers all that was fed', coversAll, { explain: () => running.output });
  expect((await running.stop()).code).toBe(0);
});
