import type { TopicDescription } from '../../service/topics/log.js';
import { type Finding, ok, warning } from './finding.js';
import type { Sample } from './sample.js';

/** What becomes of a TRUNCATE of the table that Debezium follows. Its connector's settings cannot be seen from here. */
export function truncateFindings(
  { isFromDebezium, hasTruncates }: Sample,
  { name, config }: TopicDescription,
): Finding[] {
  if (!isFromDebezium && !hasTruncates) return [];
  if (!config['cleanup.policy']?.includes('compact')) {
    const needs = 'Debezium sends a TRUNCATE only with skipped.operations=none, and without ExtractNewRecordState';
    return hasTruncates ? [] : [ok(`${needs}. Otherwise its rows stay in the answer`)];
  }
  const text =
    `${name} is compacted, so it cannot take a truncate, and one that is sent makes the connector's task fail. ` +
    'Keep skipped.operations=t and empty the table with DELETE, or set cleanup.policy=delete and retention.ms=-1';
  return [hasTruncates ? warning(`the connector has sent truncates, but ${text}`) : ok(text)];
}
