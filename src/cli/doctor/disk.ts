import { StreamcoverError } from '../../core/errors.js';
import { describeUndeleted } from '../../service/topics/solved-candidates.js';
import { CONFIGS, TOPIC_ROLES, type TopicReport } from '../../service/topics/topics.js';
import { type Finding, ok, warning } from './finding.js';
import type { Setup } from './setup.js';

/** Above what managed clusters insist on, and below Kafka's defaults of 1 GiB and a week. */
const LARGE_SEGMENT = { 'segment.bytes': 256 * 2 ** 20, 'segment.ms': 24 * 3_600_000 };

function segmentFindings({ found }: TopicReport): Finding[] {
  return TOPIC_ROLES.flatMap((role) => {
    const [topic, wanted] = [found[role], CONFIGS[role]];
    if (!topic || !wanted['segment.ms']) return [];
    if (!Object.entries(LARGE_SEGMENT).every(([key, most]) => Number(topic.config[key]) > most)) return [];
    const settings = Object.keys(LARGE_SEGMENT).map((key) => `${key}=${wanted[key]}`);
    return warning(`${topic.name} has large segments, and its newest is never freed: set ${settings.join(' and ')}`);
  });
}

async function deletionFindings({ log, settings }: Setup, { found }: TopicReport): Promise<Finding[]> {
  const topic = found.candidates?.name;
  if (topic === undefined || settings.service.keepSolvedMs < 0) return [];
  const offsets = await log.offsets(topic);
  try {
    // There is nothing before a partition's start, so this only meets the broker's checks.
    await log.deleteRecords(offsets.map(({ partition, start }) => ({ topic, partition, offset: start })));
    return [ok('solved candidates can be deleted')];
  } catch (error) {
    if (!(error instanceof StreamcoverError)) throw error;
    return [warning(describeUndeleted(error))];
  }
}

/** What would keep the brokers from freeing their disks. */
export async function diskFindings(setup: Setup, report: TopicReport): Promise<Finding[]> {
  return [...(await deletionFindings(setup, report)), ...segmentFindings(report)];
}
