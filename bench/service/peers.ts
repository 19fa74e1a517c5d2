// The programs that a member is measured beside. Each returns the seconds from its first record to its last.
import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { classPath, guard, KAFKA_VERSION, temporaryFolder } from '../../scripts/launcher/index.js';
import { javaCommand } from '../../scripts/launcher/java.js';
import type { Backlog } from './backlog.js';

const STREAMS = [`org.apache.kafka:kafka-streams:${KAFKA_VERSION}`, 'org.slf4j:slf4j-nop:1.7.36'];
const TIMEOUT_MS = 600_000;

const beside = (name: string): string => fileURLToPath(new URL(name, import.meta.url));
const argumentsOf = ({ brokers, topic, records }: Backlog): string[] => [brokers.join(), topic, `${records}`];

async function secondsOf(command: string, args: string[]): Promise<number> {
  const running = promisify(execFile)(command, args, { timeout: TIMEOUT_MS });
  guard(running.child);
  return Number((await running).stdout);
}

export async function kafkaStreams(backlog: Backlog): Promise<number> {
  const jars = await classPath('kafka-streams', STREAMS, console.error);
  const state = temporaryFolder('streams');
  try {
    return await secondsOf(javaCommand(), ['-cp', jars, beside('ParseOnly.java'), ...argumentsOf(backlog), state.path]);
  } finally {
    await state.remove();
  }
}

export function bareKafkajs(backlog: Backlog): Promise<number> {
  const program = ['--import', import.meta.resolve('tsx'), beside('bare-consumer.ts')];
  return secondsOf(process.execPath, [...program, ...argumentsOf(backlog), backlog.format]);
}
