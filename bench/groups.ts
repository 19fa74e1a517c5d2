// One member works through a backlog over many small groups, beside `solve --group-by` on the same records.
// Usage: tsx bench/groups.ts [GROUPS]...   It reads /proc, so it needs Linux.
import { readFileSync } from 'node:fs';
import { launch } from '../scripts/launcher/index.js';
import { createLogger } from '../src/service/runtime/logger.js';
import { followSolutions } from '../src/service/topics/solutions-reader.js';
import type { Application } from '../test/support/service-application.js';
import { SHOPS, shopRecords } from '../test/support/service-input.js';
import type { CommandOptions, Member } from '../test/support/service-process.js';
import { createApplication, PARTITIONS } from './service/backlog.js';
import { isDrained } from './quota.js';
import { describeMachine, formatRatio, isMain, markdownTable } from './report.js';
import { type Cost, MAIN, measure } from './solve.js';

const RECORDS_PER_GROUP = 40;
const CHUNK = 5000;
const PATIENCE_MS = 600_000;
const TICKS_PER_SECOND = 100;

export interface Shape {
  readonly groups: number;
  readonly order: 'interleaved' | 'sorted';
  readonly mode: 'events' | 'table';
  /** Undefined for the default. */
  readonly effort: 0 | undefined;
}

function recordsOf({ groups, order }: Shape) {
  const stream = shopRecords(1);
  return Array.from({ length: groups * RECORDS_PER_GROUP }, (_, at) => ({
    ...stream.next().value!,
    shop: `s${order === 'sorted' ? Math.floor(at / RECORDS_PER_GROUP) : at % groups}`,
  }));
}

/** Since the process began. */
function costOf({ child }: Member): Omit<Cost, 'seconds'> {
  const [user, system] = readFileSync(`/proc/${child.pid}/stat`, 'utf8').split(') ')[1]!.split(' ').slice(11, 13);
  const [, kibibytes] = /VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${child.pid}/status`, 'utf8'))!;
  return { cpuSeconds: (Number(user) + Number(system)) / TICKS_PER_SECOND, mebibytes: Number(kibibytes) / 1024 };
}

/** Returns how many solutions came before every group had a stable one. */
async function untilStable({ log, topics }: Application, groups: number): Promise<number> {
  const options = { logger: createLogger('warn'), signal: AbortSignal.timeout(PATIENCE_MS) };
  const done = new Set<string>();
  let count = 0;
  for await (const { group, stable } of followSolutions(log, topics.solutions, options)) {
    count++;
    if (stable && done.add(group).size === groups) return count;
  }
  throw new Error('the groups did not turn stable in time');
}

export async function measureGroups(brokers: string[], shape: Shape, options?: CommandOptions) {
  const { groups, order, mode, effort } = shape;
  const settings = { input: { ...SHOPS.input, mode }, problem: { ...SHOPS.problem, effort } };
  const app = await createApplication(brokers, settings, PARTITIONS);
  try {
    const records = recordsOf(shape);
    for (let at = 0; at < records.length; at += CHUNK)
      await app.sendRows(records.slice(at, at + CHUNK).map((record) => [record.id, record]));
    const file = app.file('records.jsonl', records.map((record) => JSON.stringify(record)).join('\n'));
    const flags = `--objective coverage --target ${SHOPS.problem.target} --group-by shop --effort 0 --json`;
    const peer = await measure(
      [MAIN, 'solve', file, ...flags.split(' ')],
      (stdout) => stdout.split('"status"').length > groups,
    );
    const member = await app.start(options);
    await member.until('the backlog is solved', () => isDrained(app), { timeoutMs: PATIENCE_MS });
    const solved = costOf(member);
    // With a search, a group is stable only after work that the peer does not do.
    const solutions = effort === 0 ? await untilStable(app, groups) : undefined;
    const stable = costOf(member);
    await member.stop();
    const beside = ({ cpuSeconds }: typeof solved) =>
      `${cpuSeconds.toFixed(1)} s, ${formatRatio(cpuSeconds / peer.cpuSeconds)}`;
    return {
      Groups: groups.toLocaleString('en-US'),
      Input: `${mode}, ${order}`,
      Effort: `${effort ?? 'default'}`,
      solve: `${peer.cpuSeconds.toFixed(1)} s`,
      Solved: beside(solved),
      Stable: solutions ? beside(stable) : '',
      Peak: `${Math.round(stable.mebibytes)} MiB`,
      'Solutions for a group': solutions ? (solutions / groups).toFixed(1) : '',
    };
  } finally {
    await app.close();
  }
}

if (isMain(import.meta.url)) {
  const counts = process.argv.length > 2 ? process.argv.slice(2).map(Number) : [2000, 5000];
  if (!counts.every((count) => Number.isInteger(count) && count > 0)) throw new Error('expected numbers of groups');
  const variants = [{}, { order: 'sorted' }, { mode: 'table' }, { effort: undefined }] as const;
  const servers = await launch({ registry: false, progress: console.error });
  try {
    const rows = [];
    for (const variant of variants)
      for (const groups of counts)
        rows.push(
          await measureGroups(servers.brokers, { groups, order: 'interleaved', mode: 'events', effort: 0, ...variant }),
        );
    console.log(`${markdownTable(Object.keys(rows[0]!), rows.map(Object.values))}\n\n${describeMachine()}`);
  } finally {
    await servers.stop();
  }
}
