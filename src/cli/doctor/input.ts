import { describeValue, type RecordError } from '../../core/errors.js';
import { ALL_GROUPS } from '../../records/demand/mapping.js';
import type { InputOptions } from '../../records/messages/options.js';
import { InputRules } from '../../service/input-rules.js';
import type { Position, TopicDescription } from '../../service/topics/log.js';
import { counted } from '../summary.js';
import { fault, type Finding, ok, warning } from './finding.js';
import type { Sample } from './sample.js';
import { truncateFindings } from './truncates.js';

/** Fewer records than this say nothing about repeated ids or the number of groups. */
const ENOUGH_TO_JUDGE = 20;
const MOST_WAITS_LISTED = 5;

const UNWEIGHED = {
  input: ['weight', 'each weighs 1; if your records have a cost, name it in'],
  demand: ['value', 'each is worth 1; if your records have a value, name it in'],
} as const;

const shareOf = (count: number, { total }: Sample): string =>
  `${count.toLocaleString('en-US')} of ${counted(total, 'sampled record')}`;

const at = ({ offset, partition }: Position): string => `at offset ${offset} of partition ${partition}`;

type Section = 'input' | 'demand';

function adviceOn({ code, message }: RecordError, { mode }: InputOptions, section: Section): string {
  if (code !== 'missing-field' || message.includes('which bonus reads') || message.startsWith('key: ')) return '';
  if (!message.includes('has no key')) return `. ${section}.fields maps your own field names`;
  if (section === 'demand') return '. Give each message the id of its item or point as its key';
  return `. Give each message a key, or leave out ${mode === 'table' ? 'input.mode' : 'input.idFromKey'}`;
}

function refusalFindings(sample: Sample, input: InputOptions, section: Section): Finding[] {
  const kinds = [...sample.refusals.values()].sort((a, b) => b.count - a.count);
  return kinds.map(({ count, error, first }) => {
    const example = `${at(first)}, ${error.message}${adviceOn(error, input, section)}`;
    const text = `${shareOf(count, sample)} would be dead letters (${error.code}): ${example}`;
    return sample.usable === 0 ? fault(text) : warning(text);
  });
}

function waitFindings(sample: Sample): Finding[] {
  return [...sample.waits.values()]
    .slice(0, MOST_WAITS_LISTED)
    .map(({ count, error, first }) =>
      fault(`${shareOf(count, sample)} would hold the input up: ${at(first)}, ${error.message}`),
    );
}

function idFindings({ usable, repeated, scattered, homes }: Sample, input: InputOptions): Finding[] {
  const { isTable, isChanging } = new InputRules(input);
  if (!isTable) {
    if (isChanging || usable < ENOUGH_TO_JUDGE || repeated.count <= usable / 2) return [];
    const example = `most ids repeat, such as ${describeValue(repeated.id)}`;
    const advice = 'check input.fields.id, or set input.mode: table';
    return [warning(`${example}, and an id that is stored is skipped: ${advice}`)];
  }
  if (scattered) {
    const example = `the key ${describeValue(scattered.id)} is in partitions ${scattered.partitions.join(' and ')}`;
    return [warning(`${example}, so its versions have no order: partition the topic by key`)];
  }
  if (usable < ENOUGH_TO_JUDGE || homes.size > 1) return [];
  return [warning(`every record has the key ${describeValue(repeated.id)}, so the table has one row`)];
}

function shapeFindings(sample: Sample, input: InputOptions, section: Section): Finding[] {
  const { usable, deletes, hasWeights, groups, homes } = sample;
  const isTable = input.mode === 'table';
  const changes = isTable ? `: ${counted(homes.size, 'key')}, ${counted(deletes, 'delete')}` : '';
  const grouped = input.groupBy === undefined || groups.has(ALL_GROUPS) ? '' : `, in ${counted(groups.size, 'group')}`;
  const findings = [ok(`${counted(usable + deletes, 'sampled record')} can be used${changes}${grouped}`)];
  const [part, advice] = UNWEIGHED[section];
  if (!hasWeights && input.fields[part] === undefined) findings.push(ok(`${advice} ${section}.fields.${part}`));
  findings.push(...idFindings(sample, input));
  const isAlone = isTable ? [...groups.values()].every(({ ids }) => ids.size === 1) : groups.size === usable;
  if (groups.size >= ENOUGH_TO_JUDGE && isAlone) {
    findings.push(warning('each record is in a group of its own, and each group is a problem: check input.groupBy'));
  }
  return findings;
}

/** The fields of `where` and of the rules. A sample may well lack a rare value, but hardly a field. */
function ruleFindings({ decoder: { fieldWatch } }: Sample): Finding[] {
  if (!fieldWatch?.records) return [];
  const trouble = fieldWatch.fault('in the sample');
  if (trouble) return [(fieldWatch.lacksField ? fault : warning)(trouble)];
  return fieldWatch.notes().map((note, at) => (at === 0 && fieldWatch.where ? ok : warning)(`in the sample, ${note}`));
}

/** `input` has the settings of the topic that was sampled. */
export function sampleFindings(
  sample: Sample,
  topic: TopicDescription,
  input: InputOptions,
  section: Section,
): Finding[] {
  const troubles = [...ruleFindings(sample), ...waitFindings(sample), ...refusalFindings(sample, input, section)];
  const truncates = input.mode === 'table' ? truncateFindings(sample, topic) : [];
  if (sample.usable > 0) return [...shapeFindings(sample, input, section), ...truncates, ...troubles];
  if (troubles.length > 0) return troubles;
  if (sample.total > 0)
    return [warning(`the sample has only deletes and heartbeats, so ${section}.fields was not tried`)];
  const command = section === 'input' ? 'produce' : 'produce --demand';
  return [warning(`${topic.name} has no committed records to try; "streamcover ${command}" sends a file there`)];
}
