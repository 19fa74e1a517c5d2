import { KafkaContainer } from '@testcontainers/kafka';
import { GenericContainer, getContainerRuntimeClient, Wait } from 'testcontainers';
import { LOOPBACK } from './ports.js';
import type { Runtime } from './runtime.js';
import { brokerProperties, REGISTRY_JAVA_OPTIONS, REGISTRY_PATH, REGISTRY_VERSION } from './settings.js';

// Testcontainers runs a reaper of its own, which removes the containers when this process ends in any way.

/** KafkaContainer drives Confluent's image only, and takes KRaft mode from a tag of 8 or later. */
const KAFKA_IMAGE = 'confluentinc/cp-kafka:8.0.0';
const KAFKA_PORT = 9093;
const REGISTRY_IMAGE = `apicurio/apicurio-registry-mem:${REGISTRY_VERSION}`;
const REGISTRY_PORT = 8080;
/** The image's JDK 11 crashes as it reads the cgroups of Linux 6.12 and later (JDK-8287073). */
const WITHOUT_CGROUPS = ['-XX:-UseContainerSupport'];

export function hasDockerEngine(): Promise<boolean> {
  return getContainerRuntimeClient().then(
    () => true,
    () => false,
  );
}

/** The image reads the property `a.b` from the variable `KAFKA_A_B`. */
function kafkaEnvironment(): Record<string, string> {
  const variableOf = (key: string): string => `KAFKA_${key.toUpperCase().replaceAll('.', '_')}`;
  return Object.fromEntries(Object.entries(brokerProperties(1)).map(([key, value]) => [variableOf(key), `${value}`]));
}

/** Docker publishes on every interface by default. An engine on another host can be reached in no other way. */
function bindToLoopback(engineHost: string, bindings: Record<string, { HostIp?: string }[]>): void {
  if (engineHost !== 'localhost' && engineHost !== LOOPBACK) return;
  for (const binding of Object.values(bindings).flat()) binding.HostIp = LOOPBACK;
}

export function kafkaContainer(engineHost: string): KafkaContainer {
  class Container extends KafkaContainer {
    // The parent exposes its ports as late as this.
    protected override async beforeContainerCreated(): Promise<void> {
      await super.beforeContainerCreated();
      bindToLoopback(engineHost, this.hostConfig.PortBindings);
    }
  }
  return new Container(KAFKA_IMAGE)
    .withKraft()
    .withEnvironment(kafkaEnvironment())
    .withWaitStrategy(Wait.forLogMessage('Kafka Server started').withStartupTimeout(180_000));
}

export function registryContainer(engineHost: string): GenericContainer {
  class Container extends GenericContainer {
    protected override async beforeContainerCreated(): Promise<void> {
      bindToLoopback(engineHost, this.hostConfig.PortBindings);
    }
  }
  return new Container(REGISTRY_IMAGE)
    .withEnvironment({ JAVA_TOOL_OPTIONS: [...WITHOUT_CGROUPS, ...REGISTRY_JAVA_OPTIONS].join(' ') })
    .withExposedPorts(REGISTRY_PORT)
    .withWaitStrategy(Wait.forHttp(`${REGISTRY_PATH}/subjects`, REGISTRY_PORT))
    .withStartupTimeout(180_000);
}

const engineHost = async (): Promise<string> => (await getContainerRuntimeClient()).info.containerRuntime.host;

export const docker: Runtime = {
  name: 'docker',

  async startKafka({ progress }) {
    progress?.(`Starting ${KAFKA_IMAGE} in Docker`);
    const container = await kafkaContainer(await engineHost()).start();
    return {
      brokers: [`${container.getHost()}:${container.getMappedPort(KAFKA_PORT)}`],
      stop: async () => void (await container.stop()),
    };
  },

  async startRegistry({ progress }) {
    progress?.(`Starting ${REGISTRY_IMAGE} in Docker`);
    const container = await registryContainer(await engineHost()).start();
    return {
      url: `http://${container.getHost()}:${container.getMappedPort(REGISTRY_PORT)}${REGISTRY_PATH}`,
      stop: async () => void (await container.stop()),
    };
  },
};
