import { createInterface } from 'node:readline';
import { connectKafka } from '../kafka/index.js';
import { createLogger } from '../service/runtime/logger.js';
import { TABLE_ROLES, topicNames } from '../service/options.js';
import { applyReset, planReset } from '../service/topics/reset.js';
import { loadConfig } from './config/index.js';
import { EXIT } from './exit-codes.js';
import { counted } from './summary.js';

/** The end of the input counts as no. */
async function confirm(question: string): Promise<boolean> {
  const lines = createInterface({ input: process.stdin, terminal: false });
  process.stderr.write(`${question} [y/N] `);
  const { value: answer = '' } = (await lines[Symbol.asyncIterator]().next()) as { value?: string };
  lines.close();
  if (!process.stdin.isTTY) process.stderr.write('\n');
  return /^y(es)?$/i.test(answer.trim());
}

export async function reset(options: { config: string; yes?: boolean }): Promise<number> {
  const config = await loadConfig(options.config);
  const names = topicNames(config);
  const say = (line: string): boolean => process.stdout.write(`${line}\n`);
  const log = connectKafka(config.kafka, createLogger(config.log.level));
  try {
    const plan = await planReset(log, config);
    if (plan.topics.length === 0 && plan.group === undefined) {
      say(`${config.applicationId} has no state to delete.`);
      return EXIT.ok;
    }
    say(`A reset of ${config.applicationId} deletes:`);
    for (const { name, role, partitions } of plan.topics) {
      say(`  the ${role} topic ${name} (${counted(partitions, 'partition')})`);
    }
    if (plan.group !== undefined) say(`  the consumer group ${plan.group} and its offsets`);
    say(
      `It keeps the input in ${names.input}${names.demand ? `, the demand in ${names.demand},` : ''} and the dead letters in ${names.dlq}.`,
    );
    const tables = TABLE_ROLES.flatMap((role) => names[role] ?? []);
    if (tables.length > 0) say(`It also keeps ${tables.join(' and ')}, which the next run corrects.`);
    if (!options.yes && !(await confirm('Delete them?'))) {
      process.stderr.write('Nothing was deleted. --yes deletes without asking.\n');
      return EXIT.failure;
    }
    await applyReset(log, config, plan);
    say(`Deleted. The next run reads what ${names.input} still holds from its start.`);
    return EXIT.ok;
  } finally {
    await log.close();
  }
}
