import { rehearseOwner } from '../../service/rehearsal.js';
import { chooseFormat } from '../../service/state-format.js';
import { UnavailableError } from '../../service/topics/log.js';
import type { TopicReport } from '../../service/topics/topics.js';
import { counted } from '../summary.js';
import { fault, type Finding, ok } from './finding.js';
import { afterCreation, type StateSubject } from './state.js';

/** Tries what a member tries before it is ready. */
export async function transactionFindings(subject: StateSubject, report: TopicReport): Promise<Finding[]> {
  const { settings, problem } = subject;
  const { topics, log } = afterCreation(subject.log, report);
  try {
    const ids = await rehearseOwner(log, settings, topics, chooseFormat(settings.input, problem));
    const range = ids.length === 1 ? ids[0]! : `${ids[0]} to ${ids.at(-1)}`;
    return [ok(`${counted(ids.length, 'transactional id')} can be used: ${range}`)];
  } catch (error) {
    if (!(error instanceof UnavailableError)) throw error;
    const advice =
      'If that lasts, check that there are as many brokers as their transaction.state.log.replication.factor';
    return [fault(`${error.message}\n${advice}`)];
  }
}
