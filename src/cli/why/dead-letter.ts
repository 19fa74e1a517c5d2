import type { RecordErrorCode } from '../../core/errors.js';
import type { Source } from '../../service/formats/changelog.js';
import { topicNames } from '../../service/options.js';
import type { Log } from '../../service/topics/log.js';
import { rangesOf, readRanges } from '../../service/topics/read-ranges.js';
import type { Service } from '../solution/connect.js';
import type { LeftOut } from './verdict.js';

/** The time of the changelog's first record, which is written once. */
async function startOfRun(log: Log, changelog: string): Promise<number> {
  const ranges = (await rangesOf(log, changelog)).slice(0, 1);
  for await (const { records } of readRanges(log, ranges)) if (records.next()) return records.timestamp;
  return Infinity;
}

/** What the dead-letter topic says of one input record, if anything. */
export async function deadLetterOf({ config, log }: Service, source: Source): Promise<LeftOut | undefined> {
  const { input, dlq, changelog } = topicNames(config);
  if (!(await log.describeTopic(dlq))) return undefined;
  // Dead letters outlive a reset, after which the record may have been taken.
  const since = await startOfRun(log, changelog);
  const wanted = { topic: input, partition: String(source.partition), offset: String(source.offset) };
  const partitions = await rangesOf(log, dlq);
  const ranges = partitions.filter(({ partition }) => partition === source.partition % partitions.length);
  for await (const { records } of readRanges(log, ranges)) {
    while (records.next()) {
      if (records.timestamp < since) continue;
      const headers = new Map(records.record().headers.map(({ key, value }) => [key, String(value)]));
      if (!Object.entries(wanted).every(([key, value]) => headers.get(`__streams.errors.${key}`) === value)) continue;
      const code = headers.get('streamcover.error.code') as RecordErrorCode;
      return { state: 'unusable', reason: headers.get('__streams.errors.message')!, code };
    }
  }
  return undefined;
}
