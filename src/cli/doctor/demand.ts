import { ALL_GROUPS, DemandDecoder, demandEntryOf, sharedDemandNote } from '../../records/demand/decoder.js';
import { demandTable } from '../../records/demand/options.js';
import { sieveOf } from '../../records/files/sieve.js';
import { InputRules } from '../../service/input-rules.js';
import { retentionMs } from '../../service/review/range.js';
import type { TopicDescription } from '../../service/topics/log.js';
import { fault, type Finding, ok, warning } from './finding.js';
import { sampleFindings } from './input.js';
import { Sample } from './sample.js';
import type { Setup } from './setup.js';

/** Each topic may be sound by itself, and yet the two not fit each other. */
function fitFindings(demand: Sample, elements: Sample): Finding[] {
  if (!demand.first || !elements.first) return [];
  const { point, vector = point } = demandEntryOf(demand.first);
  const { length } = elements.first.payload as readonly unknown[];
  if (vector && vector.length !== length) {
    const noun = point ? 'points' : 'vectors';
    return [
      fault(`its ${noun} have ${vector.length} numbers and the input's have ${length}: check both topics' fields`),
    ];
  }
  if ([...demand.groups.keys()].some((group) => group === ALL_GROUPS || elements.groups.has(group))) return [];
  return [warning('no sampled record is in a group of a sampled element: check how the two topics spell their groups')];
}

/** `elements` is the sample of the input. */
export async function demandFindings(setup: Setup, topic: TopicDescription, elements: Sample): Promise<Finding[]> {
  const { log, settings, problem, registry } = setup;
  const table = { ...demandTable(settings)!, rules: { targetPer: problem.targetPer } };
  const decoder = new DemandDecoder({
    objective: problem.objective,
    input: table,
    registry,
    fieldWatch: sieveOf(table),
  });
  const sample = new Sample(problem, decoder, (engine, element) => engine.addDemand(demandEntryOf(element)));
  await sample.take(log, topic.name, settings.applicationId);
  const findings = [...sampleFindings(sample, topic, table, 'demand'), ...fitFindings(sample, elements)];
  if (sample.groups.has(ALL_GROUPS)) findings.push(ok(sharedDemandNote(table)));
  if (retentionMs(topic) >= new InputRules(table).windowMs) return findings;
  const loss = `${topic.name} deletes records that still count, which "solve" and a run after "reset" would then lack`;
  return [...findings, warning(`${loss}: set cleanup.policy=compact on it, or retention.ms=-1 and retention.bytes=-1`)];
}
