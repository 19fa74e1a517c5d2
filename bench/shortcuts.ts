// What the JSON stencil, the snapshot and the scout each gain:
// npm run bench:shortcuts -- [--records N] [--rounds N] [--only solve]
import { loadavg } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { launch, temporaryFolder } from '../scripts/launcher/index.js';
import { writeJsonLines } from './generate.js';
import { describeMachine, formatRatio, markdownTable, median } from './report.js';
import { withBacklog } from './service/backlog.js';
import { drain, stop } from './service/drain.js';
import { copyBuild, type Shortcut } from './shortcuts/builds.js';
import { STREAMS } from './shortcuts/streams.js';
import { type Cost, measure } from './solve.js';

type Times = Pick<Cost, 'seconds' | 'cpuSeconds'>;

const { values } = parseArgs({
  options: {
    records: { type: 'string', default: '2000000' },
    rounds: { type: 'string', default: '5' },
    only: { type: 'string', default: 'solve,drain' },
    streams: { type: 'string', default: Object.keys(STREAMS).join() },
  },
});
const [records, rounds] = [Number(values.records), Number(values.rounds)];
const streams = Object.entries(STREAMS).filter(([name]) => values.streams.split(',').includes(name));
const folder = temporaryFolder('bench-shortcuts');
const builds = {
  whole: copyBuild(join(folder.path, 'whole')),
  stencil: copyBuild(join(folder.path, 'stencil'), 'stencil'),
  snapshot: copyBuild(join(folder.path, 'snapshot'), 'snapshot'),
  scout: copyBuild(join(folder.path, 'scout'), 'scout'),
};
const rows: string[][] = [];

/** The builds take turns. A gain is the median of the rounds' ratios, so a drift of the machine cancels out. */
async function compare(what: string, shortcuts: Shortcut[], run: (main: string) => Promise<Times>): Promise<void> {
  const runs = { whole: [] as Times[], stencil: [] as Times[], snapshot: [] as Times[], scout: [] as Times[] };
  for (let round = 0; round < rounds; round++) {
    const names = ['whole' as const, ...shortcuts];
    for (const name of round % 2 === 0 ? names : names.reverse()) {
      const { seconds, cpuSeconds } = await run(builds[name]);
      runs[name].push({ seconds, cpuSeconds });
      const build = name === 'whole' ? name : `no ${name}`;
      console.error(
        `${what}, ${build}: ${seconds.toFixed(2)} s, ${cpuSeconds.toFixed(2)} s of CPU, load ${loadavg()[0]}`,
      );
    }
  }
  for (const shortcut of shortcuts) {
    const cells = (['seconds', 'cpuSeconds'] as const).flatMap((key) => {
      const [on, off] = [runs.whole.map((times) => times[key]), runs[shortcut].map((times) => times[key])];
      const gain = median(off.map((time, round) => time / on[round]!));
      return [`${median(on).toFixed(2)} s, ${median(off).toFixed(2)} s`, formatRatio(gain)];
    });
    rows.push([shortcut, what, ...cells]);
  }
}

async function compareSolving(): Promise<void> {
  const path = join(folder.path, 'input.jsonl');
  for (const [name, { problem, generate }] of streams) {
    await writeJsonLines(path, generate(records));
    const flags = Object.entries(problem!).flatMap(([key, value]) => [`--${key}`, `${value}`]);
    await compare(`solve, ${name}`, ['stencil', 'snapshot'], (main) =>
      measure([main, 'solve', path, ...flags, '--json'], (stdout) => JSON.parse(stdout).status === 'met'),
    );
  }
}

async function compareDraining(): Promise<void> {
  const servers = await launch({ fullSpeed: true, progress: console.error });
  try {
    for (const [name, stream] of streams) {
      await withBacklog(servers, { format: 'json', records, stream }, (backlog) =>
        compare(`drain, ${name}`, ['stencil', 'snapshot', 'scout'], async (main) => {
          const drained = await drain(backlog, 1, { main });
          await stop(drained);
          return drained;
        }),
      );
    }
  } finally {
    await servers.stop();
  }
}

try {
  if (values.only.includes('solve')) await compareSolving();
  if (values.only.includes('drain')) await compareDraining();
} finally {
  await folder.remove();
}
console.log(markdownTable(['Shortcut', 'Measure', 'Time with, without', 'Gain', 'CPU with, without', 'Gain'], rows));
console.log(`\n${describeMachine()}`);
