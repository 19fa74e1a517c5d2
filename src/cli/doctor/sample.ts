import type { Element } from '../../core/element.js';
import { Engine } from '../../core/engine.js';
import { describeValue, RecordError } from '../../core/errors.js';
import type { Problem } from '../../core/problem.js';
import type { MessageDecoder } from '../../records/messages/message-decoder.js';
import type { InputOptions } from '../../records/messages/options.js';
import { unreadableLetter } from '../../service/formats/dead-letter.js';
import { InputRules } from '../../service/input-rules.js';
import type { Batch, Log, Position } from '../../service/topics/log.js';
import { bothEnds, rangesOf, readRanges } from '../../service/topics/read-ranges.js';
import { counted } from '../summary.js';
import { fault, type Finding, ok, warning } from './finding.js';

/** Fewer records than this say nothing about repeated ids or the number of groups. */
const ENOUGH_TO_JUDGE = 20;

class Sample {
  usable = 0;
  hasWeights = false;
  readonly refusals = new Map<string, { count: number; error: RecordError; first: Position }>();
  readonly groups = new Map<string, { engine: Engine; ids: Set<string> }>();
  repeated = { count: 0, id: '' };

  constructor(
    private readonly problem: Problem,
    private readonly decoder: MessageDecoder,
  ) {}

  async read(batch: Batch): Promise<void> {
    const { topic, partition, records } = batch;
    for (const unreadable of batch.unreadable) {
      const { error, source } = unreadableLetter(batch, unreadable);
      this.refuse(error, source);
    }
    while (records.next()) {
      let decoded = this.decoder.decode(records);
      for (; decoded.kind === 'needs-schema'; decoded = this.decoder.decode(records)) await decoded.load();
      try {
        if (decoded.kind === 'error') throw decoded.error;
        if (decoded.kind === 'element') this.accept(decoded.group, decoded.element);
      } catch (error) {
        if (!(error instanceof RecordError)) throw error;
        this.refuse(error, { topic, partition, offset: records.offset });
      }
    }
  }

  private accept(name: string, element: Element): void {
    const group = this.groups.get(name) ?? { engine: new Engine(this.problem, { autoRefresh: false }), ids: new Set() };
    // Some faults, such as a vector of another length, show only beside a stored element.
    if (group.engine.stats().storedElements === 0) group.engine.offerElement(element);
    else group.engine.mayStore(element);
    if (group.ids.has(element.id)) this.repeated = { count: this.repeated.count + 1, id: element.id };
    group.ids.add(element.id);
    this.groups.set(name, group);
    this.hasWeights ||= element.weight !== 1;
    this.usable++;
  }

  private refuse(error: RecordError, first: Position): void {
    const alike = this.refusals.get(error.code) ?? { count: 0, error, first };
    this.refusals.set(error.code, { ...alike, count: alike.count + 1 });
  }
}

function refusalFindings({ usable, refusals }: Sample): Finding[] {
  const kinds = [...refusals.values()].sort((a, b) => b.count - a.count);
  const total = kinds.reduce((sum, { count }) => sum + count, usable);
  return kinds.map(({ count, error, first }) => {
    const share = `${count.toLocaleString('en-US')} of ${counted(total, 'sampled record')}`;
    const example = `at offset ${first.offset} of partition ${first.partition}, ${error.message}`;
    const advice = error.code === 'missing-field' ? '. input.fields maps your own field names' : '';
    return (usable === 0 ? fault : warning)(`${share} would be dead letters (${error.code}): ${example}${advice}`);
  });
}

function shapeFindings({ usable, hasWeights, groups, repeated }: Sample, input: InputOptions): Finding[] {
  const grouped = input.groupBy === undefined ? '' : `, in ${counted(groups.size, 'group')}`;
  const findings = [ok(`${counted(usable, 'sampled record')} can be used${grouped}`)];
  if (!hasWeights && input.fields.weight === undefined) {
    findings.push(ok('each weighs 1; if your records have a cost, name it in input.fields.weight'));
  }
  if (usable < ENOUGH_TO_JUDGE) return findings;
  if (repeated.count > usable / 2 && !new InputRules(input).isChanging) {
    const example = `most ids repeat, such as ${describeValue(repeated.id)}`;
    findings.push(
      warning(`${example}, and an id that is stored is skipped: check input.fields.id, or set input.mode: table`),
    );
  }
  if (groups.size === usable) {
    findings.push(warning('each record is in a group of its own, and each group is a problem: check input.groupBy'));
  }
  return findings;
}

export interface SampleSubject {
  readonly log: Log;
  readonly input: InputOptions;
  readonly problem: Problem;
  /** With no screen, so that it turns nothing down. */
  readonly decoder: MessageDecoder;
}

export async function sampleFindings({ log, input, problem, decoder }: SampleSubject): Promise<Finding[]> {
  const sample = new Sample(problem, decoder);
  for (const ranges of bothEnds(await rangesOf(log, input.topic))) {
    for await (const batch of readRanges(log, ranges)) await sample.read(batch);
  }
  if (sample.usable > 0) return [...shapeFindings(sample, input), ...refusalFindings(sample)];
  if (sample.refusals.size > 0) return refusalFindings(sample);
  return [warning(`${input.topic} has no committed records to try; "streamcover produce" sends a file there`)];
}
