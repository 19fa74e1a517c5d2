import { KafkaContainer } from '@testcontainers/kafka';
import { GenericContainer, getContainerRuntimeClient, Wait } from 'testcontainers';
import type { Runtime } from './runtime.js';
import { brokerProperties, REGISTRY_JAVA_OPTIONS, REGISTRY_PATH, REGISTRY_VERSION } from './settings.js';

// Testcontainers runs a reaper of its own, which removes the containers when this process ends in any way.

/** KafkaContainer drives Confluent's image only, and takes KRaft mode from a tag of 8 or later. */
const KAFKA_IMAGE = 'confluentinc/cp-kafka:8.0.0';
const KAFKA_PORT = 9093;
const REGISTRY_IMAGE = `apicurio/apicurio-registry-mem:${REGISTRY_VERSION}`;
const REGISTRY_PORT = 8080;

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

export const docker: Runtime = {
  name: 'docker',

  async startKafka({ progress }) {
    progress?.(`Starting ${KAFKA_IMAGE} in Docker`);
    const container = await new KafkaContainer(KAFKA_IMAGE)
      .withKraft()
      .withEnvironment(kafkaEnvironment())
      .withWaitStrategy(Wait.forLogMessage('Kafka Server started').withStartupTimeout(180_000))
      .start();
    return {
      brokers: [`${container.getHost()}:${container.getMappedPort(KAFKA_PORT)}`],
      stop: async () => void (await container.stop()),
    };
  },

  async startRegistry({ progress }) {
    progress?.(`Starting ${REGISTRY_IMAGE} in Docker`);
    const container = await new GenericContainer(REGISTRY_IMAGE)
      .withEnvironment({ JAVA_TOOL_OPTIONS: REGISTRY_JAVA_OPTIONS.join(' ') })
      .withExposedPorts(REGISTRY_PORT)
      .withWaitStrategy(Wait.forHttp(`${REGISTRY_PATH}/subjects`, REGISTRY_PORT))
      .withStartupTimeout(180_000)
      .start();
    return {
      url: `http://${container.getHost()}:${container.getMappedPort(REGISTRY_PORT)}${REGISTRY_PATH}`,
      stop: async () => void (await container.stop()),
    };
  },
};
