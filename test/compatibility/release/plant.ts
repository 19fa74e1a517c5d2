// Puts a release's recorded topics on a broker, real or simulated.
import type { TopicNames } from '../../../src/service/options.js';
import type { Log } from '../../../src/service/topics/log.js';
import { recordsOf, type Release } from './fixtures.js';

const MANIFEST_KEY = '["manifest"]';

export interface Destination {
  /** It has the input topic, and none of the others. */
  log: Log;
  applicationId: string;
  topics: TopicNames;
  /** The registry's id for the release's schema of solutions. */
  schemaId?: number;
}

/** Gives the destination's name for the recorded application or one of its topics, and any other text as it is. */
export function renamer(run, { applicationId, topics }: Pick<Destination, 'applicationId' | 'topics'>) {
  const names = new Map(Object.keys(run.topics).map((role) => [run.topics[role].name, topics[role]]));
  names.set(run.applicationId, applicationId);
  return (text: string): string => names.get(text) ?? text;
}

/** Every byte is as recorded, but for the names and ids that tie the state to one cluster. */
export async function plant({ types }: Release, run, destination: Destination): Promise<void> {
  const { log, topics, schemaId } = destination;
  const rename = renamer(run, destination);
  for (const role of ['candidates', 'changelog', 'solutions', 'dlq']) {
    await log.createTopic({
      name: topics[role],
      partitions: run.topics[role].partitions,
      config: run.topics[role].config,
    });
  }
  const inputTopicId = (await log.describeTopic(topics.input))!.id;
  const candidatesTopicId = (await log.describeTopic(topics.candidates))!.id;

  function moveManifest(value: Buffer): Buffer {
    const record = types.changelog.fromBuffer(value);
    const manifest = Object.assign(record.entry.unwrap(), { inputTopicId, candidatesTopicId });
    for (const key of Object.keys(manifest.fingerprint)) manifest.fingerprint[key] = rename(manifest.fingerprint[key]);
    return types.changelog.toBuffer(record);
  }

  for (const role of Object.keys(run.topics)) {
    const records = recordsOf(run, role);
    for (const record of records) {
      record.topic = topics[role];
      if (role === 'changelog' && String(record.key) === MANIFEST_KEY) record.value = moveManifest(record.value);
      if (role === 'solutions' && schemaId !== undefined) record.value?.writeInt32BE(schemaId, 1);
      if (role === 'dlq') for (const header of record.headers) header.value = Buffer.from(rename(String(header.value)));
    }
    await log.append(records);
  }
}

/** Where the recorded consumer group had got to in the input. */
export function committedInput(run, topic: string) {
  return run.committed.map(({ partition, offset }) => ({ topic, partition, offset }));
}
