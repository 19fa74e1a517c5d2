// How much of its input a member reads again after a change, and how soon it is settled.
import { setTimeout as sleep } from 'node:timers/promises';
import { createRandom, randomBelow } from '../../src/core/search/random.js';
import type { PublishedSolution } from '../../src/service/monitor.js';
import { createLogger } from '../../src/service/runtime/logger.js';
import { followSolutions } from '../../src/service/topics/solutions-reader.js';
import type { Application, Settings } from '../../test/support/service-application.js';
import { sendDated } from '../../test/support/service-outsider.js';
import type { Member } from '../../test/support/service-process.js';
import { waitFor } from '../../test/support/wait.js';
import { GENERATED_PROBLEM, type GeneratedRecord, generateRecords } from '../generate.js';
import { formatRatio, median, type Row } from '../report.js';
import { createApplication, PARTITIONS } from '../service/backlog.js';

const PROBLEM = { ...GENERATED_PROBLEM, effort: 0.02 };
const PATIENCE_MS = 600_000;
const UPDATES_OF_A_KIND = 3;
const STEADY = { seconds: 20, everyMs: 100, rows: 200 };
const MINUTE_MS = 60_000;

/** One member, with all the solutions that it has published. */
class Run {
  readonly solutions: PublishedSolution[] = [];
  member!: Member;

  constructor(readonly app: Application) {}

  get latest(): PublishedSolution {
    return this.solutions.at(-1)!;
  }

  async start(signal: AbortSignal): Promise<void> {
    const { app } = this;
    const startedAt = Date.now();
    this.member = await app.start();
    const solutions = followSolutions(app.log, app.topics.solutions, { logger: createLogger('warn'), signal });
    void (async () => {
      for await (const solution of solutions) this.solutions.push(solution);
    })().catch(() => {});
    await this.atRestSince(startedAt);
  }

  async bytes(): Promise<{ screened: number; again: number }> {
    const all = await this.member.samples('streamcover_input_bytes_total');
    const screened = await this.member.metric('streamcover_input_bytes_total', { purpose: 'screen' });
    return { screened, again: all.reduce((sum, bytes) => sum + bytes, 0) - screened };
  }

  /** The bytes that some writes come to, and the seconds from the last until the solutions stay settled. */
  async measure(write: () => Promise<void>) {
    const [before, first] = [await this.bytes(), this.solutions.length];
    await write();
    const writtenAt = Date.now();
    await this.atRestSince(writtenAt);
    const after = await this.bytes();
    const solutions = this.solutions.slice(first);
    const settledAt = solutions[solutions.findLastIndex(({ settled }) => !settled) + 1]!.timestamp;
    return {
      screened: after.screened - before.screened,
      again: after.again - before.again,
      seconds: Math.max(0, settledAt - writtenAt) / 1000,
      widestGap: Math.max(0, ...solutions.map(({ gap }) => gap ?? 0)),
    };
  }

  private async atRestSince(time: number): Promise<void> {
    // A solution can turn stable while passes of a proof are still to come.
    const isAtRest = async () => {
      const { stable, settled, asOf } = this.latest ?? {};
      return stable && settled && asOf! >= time && (await this.member.json('/page/state')).group?.searching === false;
    };
    await waitFor('the member is at rest', isAtRest, { timeoutMs: PATIENCE_MS, explain: () => this.app.output() });
  }
}

async function withRun<Result>(
  app: Application,
  fill: () => Promise<void>,
  use: (run: Run) => Promise<Result>,
): Promise<Result> {
  const ending = new AbortController();
  try {
    await fill();
    const run = new Run(app);
    await run.start(ending.signal);
    return await use(run);
  } finally {
    ending.abort();
    await app.close();
  }
}

async function withTable<Result>(
  brokers: string[],
  { size, prove }: { size: number; prove: boolean },
  use: (run: Run, table: Map<string, GeneratedRecord>) => Promise<Result>,
): Promise<Result> {
  const settings: Settings = { input: { mode: 'table' }, problem: { ...PROBLEM, prove } };
  const app = await createApplication(brokers, settings, PARTITIONS);
  const rows = [...generateRecords(size)].map((row) => [row.id, row] as const);
  const fill = async () => {
    for (let at = 0; at < size; at += 3000) await app.sendRows(rows.slice(at, at + 3000));
  };
  return withRun(app, fill, (run) => use(run, new Map(rows)));
}

const UPDATES: Record<string, (row: GeneratedRecord) => object | null> = {
  'gets another column': (row) => ({ ...row, remark: 'seen' }),
  'gets cheaper': (row) => ({ ...row, weight: 0.9 * row.weight }),
  'covers one more item': (row) => ({ ...row, items: [...row.items, `beside-${row.id}`] }),
  'gets dearer': (row) => ({ ...row, weight: row.weight + 50 }),
  'is deleted': () => null,
};

export async function updateRows(brokers: string[], size: number): Promise<Row[]> {
  const rows: Row[] = [];
  for (const prove of [false, true]) {
    await withTable(brokers, { size, prove }, async (run, table) => {
      const { screened: tableBytes, again } = await run.bytes();
      const add = (what: string, bytes: number, beside?: string) => {
        const measure = `Read again${prove ? ', with prove,' : ''} when ${what}`;
        rows.push({ measure, ours: `${(bytes / tableBytes).toFixed(2)} tables`, beside });
        console.error(Object.values(rows.at(-1)!).join(' | '));
      };
      add('the first backlog ends', again);
      for (const [what, update] of Object.entries(UPDATES)) {
        const results = [];
        while (results.length < UPDATES_OF_A_KIND) {
          const id = run.latest.elements.find((one) => table.has(one))!;
          const row = update(table.get(id)!);
          table.delete(id);
          results.push(await run.measure(() => run.app.sendRows([[id, row]])));
        }
        const mean = results.reduce((sum, one) => sum + one.again, 0) / results.length;
        add(`a chosen row ${what}`, mean, `settled in ${median(results.map((one) => one.seconds)).toFixed(1)} s`);
      }
      await run.member.stop();
      run.member = await run.app.start();
      await run.measure(() => run.app.sendRows([['none', null]]));
      add('the member restarts', (await run.bytes()).again);
    });
  }
  return rows;
}

/** Rows get new weights all the time, and one in ten of them is a chosen one. */
export function steadyRows(brokers: string[], size: number): Promise<Row[]> {
  return withTable(brokers, { size, prove: true }, async (run, table) => {
    const random = createRandom(1);
    const updateOf = (at: number) => {
      const { elements } = run.latest;
      const id = at % 10 === 0 ? elements[randomBelow(random, elements.length)]! : `e${randomBelow(random, size)}`;
      return [id, { ...table.get(id)!, weight: 1 + randomBelow(random, 100) }] as const;
    };
    const { screened, again, seconds, widestGap } = await run.measure(async () => {
      for (let left = (1000 * STEADY.seconds) / STEADY.everyMs; left > 0; left--) {
        await sleep(STEADY.everyMs);
        await run.app.sendRows(Array.from({ length: STEADY.rows }, (_, at) => updateOf(at)));
      }
    });
    const percent = (gap: number) => `${(100 * gap).toFixed(1)}%`;
    return [
      { measure: 'Read again for each byte of steady change', ours: `${(again / screened).toFixed(0)} bytes` },
      { measure: 'From the last change until settled', ours: `${seconds.toFixed(1)} s` },
      { measure: 'The widest published gap', ours: percent(widestGap), beside: `at rest: ${percent(run.latest.gap!)}` },
    ];
  });
}

/** A window that holds the last hundredth of its topic, whose first record may be dated ahead. Kafka 4 allows an hour. */
export async function futureRows(brokers: string[], size: number): Promise<Row[]> {
  const records = [...generateRecords(size)];
  const expired = 0.99 * size;
  const bytesOfReview = async (firstAhead: number) => {
    const problem = { ...PROBLEM, target: 1000 };
    const app = await createApplication(brokers, { input: { mode: 'table', window: '20m' }, problem }, 1);
    const now = Date.now();
    const timeOf = (at: number) => now + (at === 0 ? firstAhead : at < expired ? -30 * MINUTE_MS : 0);
    const dated = records.map((row, at) => [row, timeOf(at)] as const);
    const deleteChosen = (run: Run) => run.measure(() => app.sendRows([[run.latest.elements.at(-1)!, null]]));
    const secondReview = async (run: Run) => {
      await deleteChosen(run);
      return (await deleteChosen(run)).again;
    };
    return withRun(app, () => sendDated(app, dated), secondReview);
  };
  const [plain, ahead] = [await bytesOfReview(-30 * MINUTE_MS), await bytesOfReview(50 * MINUTE_MS)];
  const kilobytes = (bytes: number) => `${Math.round(bytes / 1000).toLocaleString('en-US')} kB`;
  return [
    {
      measure: 'A review of a window with one record from the future',
      ours: kilobytes(ahead),
      beside: `without it: ${kilobytes(plain)}`,
      ratio: formatRatio(ahead / plain),
    },
  ];
}
