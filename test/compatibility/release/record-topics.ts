// Runs a release's service on a real broker, and keeps what it wrote and served.
import type { Launched } from '../../../scripts/launcher/index.js';
import { readCandidates, readChangelog, readSolutions, readTopic } from '../../support/checker.js';
import { Application } from '../../support/service-application.js';
import { describeMember } from '../surface/member.js';
import { rowOf } from './fixtures.js';

const INPUT_PARTITIONS = 2;
/** Those that the service looks at. */
const TOPIC_SETTINGS = ['cleanup.policy', 'retention.ms', 'max.message.bytes'];

async function screen(app: Application, values: unknown[]): Promise<void> {
  await app.send(values);
  const total = (positions) => positions.reduce((sum, { offset, end }) => sum + (offset ?? end), 0);
  const sent = total(await app.log.offsets(app.topics.input));
  await app.until(
    'the input is screened',
    async () => total(await app.log.committed(app.id, app.topics.input)) === sent,
  );
}

export async function readTopics({ log, topics }: Application) {
  const recorded = {};
  for (const [role, name] of Object.entries(topics)) {
    const { partitions, config } = (await log.describeTopic(name))!;
    const chosen = Object.fromEntries(Object.entries(config).filter(([key]) => TOPIC_SETTINGS.includes(key)));
    recorded[role] = { name, partitions, config: chosen, records: (await readTopic(log, name)).map(rowOf) };
  }
  return recorded;
}

/** The first two chunks are solved, the third is left as candidates, and the fourth is kept for the tests. */
export async function recordRun(main: string, servers: Launched, { settings, avro, chunks }) {
  const schemaRegistry = avro ? { url: servers.registryUrl } : undefined;
  const app = await Application.create(servers.brokers, { ...settings, schemaRegistry }, INPUT_PARTITIONS);
  const { log, topics } = app;
  try {
    await app.send(chunks[0]);
    const first = await app.start({ main });
    await app.drained();
    const serves = await describeMember(app, first, { main });
    await first.stop();

    // This member commits once, and is killed long before it would again.
    await app.configure({ service: { commitIntervalMs: 60_000 } });
    const second = await app.start({ main });
    await screen(app, chunks[1]);
    await second.until('it commits', () => second.metric('streamcover_commit_duration_seconds_count'));
    await screen(app, chunks[2]);
    await second.kill();

    const { progress } = await readChangelog(log, topics.changelog);
    const candidates = await readCandidates(log, topics.candidates);
    const unsolved = candidates.filter(({ partition, offset }) => offset >= progress.get(partition)!).length;
    if (unsolved === 0) throw new Error('the release solved every candidate before it was killed');
    const solutions = [...(await readSolutions(log, topics.solutions)).values()].map((history) => history.at(-1));
    return {
      applicationId: app.id,
      settings,
      avro,
      serves,
      solutions,
      solvedUpTo: Object.fromEntries(progress),
      committed: await log.committed(app.id, topics.input),
      topics: await readTopics(app),
      laterInput: chunks[3],
    };
  } finally {
    await app.close();
  }
}
