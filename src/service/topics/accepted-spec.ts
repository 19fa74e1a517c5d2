import { UsageError } from '../../core/errors.js';
import type { Log, TopicSpec } from './log.js';

/** The one setting that the service cannot do without. Managed clusters refuse some of the others. */
const ESSENTIAL = 'cleanup.policy';

export interface Created extends TopicSpec {
  /** The settings that the cluster refuses, as name=value. Its own defaults take their place. */
  readonly refused: readonly string[];
}

export function describeRefused(topic: string, refused: readonly string[]): string {
  return `the cluster refuses ${refused.join(' and ')} for the topic ${topic}, so its own defaults hold there`;
}

async function isRefused(attempt: Promise<void>): Promise<boolean> {
  try {
    await attempt;
    return false;
  } catch (error) {
    if (error instanceof UsageError) return true;
    throw error;
  }
}

/** As much of the spec as the cluster would take. It creates nothing, and throws if even the least is refused. */
export async function acceptedSpec(log: Log, spec: TopicSpec): Promise<Created> {
  if (!(await isRefused(log.rehearseTopic(spec)))) return { ...spec, refused: [] };
  const settings = Object.entries(spec.config);
  let config = Object.fromEntries(settings.filter(([name]) => name === ESSENTIAL));
  await log.rehearseTopic({ ...spec, config });
  const refused: string[] = [];
  for (const [name, value] of settings.filter(([other]) => other !== ESSENTIAL)) {
    const wider = { ...config, [name]: value };
    if (await isRefused(log.rehearseTopic({ ...spec, config: wider }))) refused.push(`${name}=${value}`);
    else config = wider;
  }
  return { ...spec, config, refused };
}

export async function createAccepted(log: Log, spec: TopicSpec): Promise<Created> {
  if (!(await isRefused(log.createTopic(spec)))) return { ...spec, refused: [] };
  const accepted = await acceptedSpec(log, spec);
  await log.createTopic(accepted);
  return accepted;
}
