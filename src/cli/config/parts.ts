import type { Objective } from '../../core/objective.js';
import { withDemandRecords } from '../../core/rules/demand-fields.js';
import { groupsOf, type SplitObjective } from '../../objectives/by-group.js';
import { digestOf } from '../../objectives/digest.js';
import type { Tables } from './side-options.js';

/** The objective of a demand from files, whose items or points know the part that `targetPer` puts them in. */
export function withParts(objective: Objective, { references, parts }: Tables): Objective {
  const rows: readonly { id: string; group?: string; fields?: object }[] = references ?? parts ?? [];
  const byGroup = new Map<string | undefined, Map<string, object>>();
  for (const { id, group, fields } of rows)
    byGroup.set(group, (byGroup.get(group) ?? new Map<string, object>()).set(id, { fields }));
  const labels = rows.map(({ id, group, fields }) => JSON.stringify([group, id, fields])).sort();
  // In the settings, it makes files with other parts count as other files.
  const settings = { ...objective.settings, parts: digestOf(labels.join()) };
  const groups = groupsOf(objective);
  if (!groups) return { ...withDemandRecords(objective, byGroup.get(undefined) ?? new Map()), settings };
  const whole: SplitObjective = {
    ...objective,
    settings,
    groups: new Map([...groups].map(([name, own]) => [name, withDemandRecords(own, byGroup.get(name)!)])),
  };
  return whole;
}
