import { StreamcoverError } from '../../core/errors.js';
import { acceptedSpec, describeRefused } from '../../service/topics/accepted-spec.js';
import type { Log, TopicDescription } from '../../service/topics/log.js';
import { TOPIC_ROLES, type TopicReport } from '../../service/topics/topics.js';
import { counted } from '../summary.js';
import { fault, type Finding, ok, warning } from './finding.js';

/** Settings that the service accepts, but under which Kafka itself can lose its records. */
function durabilityWarnings(topics: readonly TopicDescription[]): Finding[] {
  const risks: [holds: (topic: TopicDescription) => boolean, advice: string][] = [
    [
      (topic) => topic.replicationFactor === 1,
      'one replica, so a lost disk loses the state: in production, set topics.replicationFactor to 3 before the first run',
    ],
    [
      (topic) => topic.replicationFactor > 2 && topic.config['min.insync.replicas'] === '1',
      'min.insync.replicas=1, so a write can rest on one broker: raise it to 2',
    ],
    [
      (topic) => topic.config['unclean.leader.election.enable'] === 'true',
      'unclean.leader.election.enable=true, which can undo committed writes: turn it off',
    ],
  ];
  return risks.flatMap(([holds, advice]) => {
    const names = topics.filter(holds).map(({ name }) => name);
    return names.length === 0 ? [] : warning(`${names.join(' and ')} ${names.length === 1 ? 'has' : 'have'} ${advice}`);
  });
}

export function topicFindings({ found, faults }: TopicReport): Finding[] {
  const findings = faults.map(fault);
  const present = TOPIC_ROLES.flatMap((role) => found[role] ?? []);
  if (faults.length === 0 && present.length > 0) {
    findings.push(ok(present.map(({ name, partitions }) => `${name}: ${counted(partitions, 'partition')}`).join('\n')));
  }

  const stateful = [found.candidates, found.changelog].filter((topic) => topic !== undefined);
  return [...findings, ...durabilityWarnings(stateful)];
}

/** Asks the cluster whether it would create the missing topics. */
export async function creationFindings(log: Log, { missing }: TopicReport): Promise<Finding[]> {
  const findings: Finding[] = [];
  const own: string[] = [];
  for (const spec of missing) {
    const { name, role } = spec;
    try {
      const { refused } = await acceptedSpec(log, spec);
      if (refused.length > 0) findings.push(warning(describeRefused(name, refused)));
      if (role !== 'input' && role !== 'demand') own.push(name);
      else
        findings.push(warning(`there is no ${role} topic ${name}: check ${role}.topic, or "run" will create it empty`));
    } catch (error) {
      if (!(error instanceof StreamcoverError)) throw error;
      findings.push(fault(error.message));
    }
  }
  return own.length === 0 ? findings : [...findings, ok(`"run" will create ${own.join(', ')}`)];
}
