// What the launcher would ask of a Docker engine. None is needed.
import { expect, test } from 'vitest';
import { kafkaContainer, registryContainer } from '../../../scripts/launcher/containers.js';
import { javaCommand } from '../../../scripts/launcher/java.js';
import { run } from '../tools.js';

async function publishedOn(container) {
  await container.beforeContainerCreated();
  return Object.values(container.hostConfig.PortBindings).flatMap((bindings) => bindings.map(({ HostIp }) => HostIp));
}

test.each([kafkaContainer, registryContainer])('%o is on loopback, unless the engine is elsewhere', async (create) => {
  expect(await publishedOn(create('localhost'))).toEqual(['127.0.0.1']);
  expect(await publishedOn(create('engine.example'))).toEqual([undefined]);
});

test("the registry's Java leaves the cgroups alone", async () => {
  const env = { ...process.env, ...registryContainer('localhost').environment };
  expect(await run([javaCommand(), '-XX:+PrintFlagsFinal', '-version'], { env })).toMatch(
    /UseContainerSupport += false/,
  );
});
