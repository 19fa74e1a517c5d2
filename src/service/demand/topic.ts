import { MAX_DEMAND } from '../../core/demand-table.js';
import { StreamcoverError } from '../../core/errors.js';
import type { Fingerprint } from '../../core/state/fingerprint.js';
import { DemandDecoder } from '../../records/demand/decoder.js';
import { demandTable } from '../../records/demand/options.js';
import type { MessageDecoder } from '../../records/messages/message-decoder.js';
import type { Registry } from '../../records/messages/registry/client.js';
import { durationMs } from '../../records/messages/times.js';
import { decimalsSetting, InputRules } from '../input-rules.js';
import { retentionMs } from '../review/range.js';
import { goalOf } from '../goal.js';
import { demandReading, type Reading, readUnder } from '../rules/reading.js';
import type { Context, DemandTopic } from '../runtime/context.js';
import { START_OVER, StateLostError } from '../runtime/errors.js';
import type { TopicDescription } from '../topics/log.js';

type Given = Pick<Context, 'settings' | 'problem' | 'clock' | 'log' | 'logger'> & {
  readonly registry?: Pick<Registry, 'fetchSchema'>;
};

/** A decoder checks the field mapping, so this comes before anything is created. Undefined with no `demand` section. */
export function demandDecoders({ settings, problem, registry }: Given): DemandTopic['createDecoder'] | undefined {
  const { objective } = problem;
  const table = demandTable(settings);
  if (!table) return undefined;
  const create = (reading: Reading): MessageDecoder =>
    new DemandDecoder({ objective, input: readUnder(reading, table), registry });
  create(demandReading(goalOf(problem, settings).settings, objective));
  return create;
}

export async function openDemandTopic(
  { settings, clock, log, logger }: Given,
  topic: TopicDescription,
  createDecoder: DemandTopic['createDecoder'],
): Promise<DemandTopic> {
  const table = demandTable(settings)!;
  const rules = new InputRules(table);
  const origin = await rules.firstOffsets(log, clock.wallTime());
  if (retentionMs(topic) < rules.windowMs) {
    logger.warn(
      `the demand topic ${topic.name} deletes records that still count. The state keeps them, but a reset would lose them. Set cleanup.policy=compact on it`,
    );
  }
  return { topic, table, rules, origin, isInput: false, createDecoder };
}

/** What the saved rows depend on. */
export function demandFingerprint({ demand }: Given['settings']): Fingerprint {
  if (!demand) return {};
  const { topic, fields, window, idFromKey, keyFormat, decimals } = demand;
  const settings = Object.entries({
    topic,
    ...Object.fromEntries(Object.entries(fields).map(([part, path]) => [`fields.${part}`, path])),
    window: window && `${durationMs(window)}ms`,
    idFromKey: idFromKey ? 'true' : undefined,
    keyFormat,
    decimals: decimals === undefined ? undefined : decimalsSetting(decimals),
  });
  return Object.fromEntries(
    settings.flatMap(([key, value]) => (value === undefined ? [] : [[`demand.${key}`, value]])),
  );
}

export function checkDemandPartitions(topic: string, saved: number, count: number): void {
  if (count === saved) return;
  throw new StateLostError(
    `the demand topic ${topic} had ${saved} partitions and now has ${count}, so a key's records are no longer in one ` +
      `order, and an old version could come back. Copy the demand to a new topic. ${START_OVER}`,
  );
}

export interface DemandSize {
  /** In a partition, where a row that groups share counts once for each. */
  readonly rows: number;
  readonly rowsOfGroup: number;
  readonly dimensions: number;
}

/** A member stops, since an answer for a part of the demand would be wrong. Nothing is lost, and the last answer stays. */
export function checkDemandSize(
  topic: string,
  { rows, rowsOfGroup, dimensions }: DemandSize,
  maxRecords: number,
): void {
  const mostOfGroup = Math.min(MAX_DEMAND.entries, Math.floor(MAX_DEMAND.numbers / dimensions));
  if (rows <= maxRecords && rowsOfGroup <= mostOfGroup) return;
  const cause =
    rowsOfGroup > mostOfGroup
      ? `more than ${mostOfGroup} records for one group, which is the most that can be solved. Split it with input.groupBy, or merge records and add up their values`
      : `more than ${maxRecords} records, counting one that groups share once for each. Raise demand.maxRecords, and the member's memory with it, and start it again`;
  throw new StreamcoverError(`the demand in ${topic} has ${cause}`);
}
