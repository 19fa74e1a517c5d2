import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { classPath, freePort, KAFKA_VERSION, temporaryFolder } from '../../../scripts/launcher/index.js';
import { JavaProcess, QUICK_START } from '../../../scripts/launcher/java.js';
import { waitFor } from '../../support/wait.js';

const CONNECT = [
  ...['runtime', 'json', 'transforms'].map((part) => `org.apache.kafka:connect-${part}:${KAFKA_VERSION}`),
  'org.slf4j:slf4j-simple:1.7.36',
];
const DEBEZIUM = ['io.debezium:debezium-connector-postgres:3.7.1.Final'];
const JSON_CONVERTER = 'org.apache.kafka.connect.json.JsonConverter';

/** A standalone Kafka Connect worker that has Debezium's PostgreSQL connector, on a free loopback port. */
export async function startConnect(brokers: string[], postgresPort: number) {
  const libraries = await classPath('connect', CONNECT, console.error);
  const plugin = dirname(await classPath('debezium', DEBEZIUM, console.error));
  const [folder, url] = [temporaryFolder('connect'), `http://127.0.0.1:${await freePort()}`];
  mkdirSync(join(folder.path, 'plugins'));
  symlinkSync(plugin, join(folder.path, 'plugins', 'debezium'));
  const properties = [
    `bootstrap.servers=${brokers.join()}`,
    `listeners=${url}`,
    `key.converter=${JSON_CONVERTER}`,
    `value.converter=${JSON_CONVERTER}`,
    'offset.storage.file.filename=offsets',
    `plugin.path=${join(folder.path, 'plugins')}`,
    'plugin.discovery=service_load',
  ];
  writeFileSync(join(folder.path, 'worker.properties'), properties.join('\n'));
  const main = ['org.apache.kafka.connect.cli.ConnectStandalone', 'worker.properties'];
  const worker = new JavaProcess('connect', ['-Xmx600m', ...QUICK_START, '-cp', libraries, ...main], folder.path);
  await worker.printed('Kafka Connect started');

  async function call(method: string, path: string, body?: object) {
    const headers = { 'content-type': 'application/json' };
    const reply = await fetch(`${url}/connectors/${path}`, { method, headers, body: body && JSON.stringify(body) });
    if (!reply.ok) throw new Error(`Kafka Connect answered ${reply.status}: ${await reply.text()}`);
    return reply.json();
  }

  return {
    /** Follows the table `name` into the topic `NAME.public.NAME`. A second call restarts it with the new settings. */
    follow: (name: string, settings: object) =>
      call('PUT', `${name}/config`, {
        'connector.class': 'io.debezium.connector.postgresql.PostgresConnector',
        'database.hostname': '127.0.0.1',
        'database.port': postgresPort,
        'database.user': 'postgres',
        'database.dbname': 'postgres',
        'plugin.name': 'pgoutput',
        'slot.name': name,
        'publication.name': name,
        'publication.autocreate.mode': 'filtered',
        'table.include.list': `public.${name}`,
        'topic.prefix': name,
        'topic.creation.default.partitions': 4,
        'topic.creation.default.replication.factor': -1,
        'key.converter': JSON_CONVERTER,
        'value.converter': JSON_CONVERTER,
        'poll.interval.ms': 50,
        ...settings,
      }),
    /** The stack trace of the connector's task, once it has failed. */
    failure: (name: string) =>
      waitFor(`the task of ${name} to fail`, async () => (await call('GET', `${name}/status`)).tasks[0]?.trace),
    output: () => worker.output().slice(-4000),
    stop: () => worker.end('SIGKILL').then(folder.remove),
  };
}
