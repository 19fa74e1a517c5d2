// How long two members take to prove their answer to rail507, and how close the bound comes.
// Usage: npm run bench:prove-service -- DATA_DIR
import { launch } from '../scripts/launcher/index.js';
import { coverage } from '../src/index.js';
import { readSolutions } from '../test/support/checker.js';
import { provedSolution } from '../test/support/proving.js';
import { Application } from '../test/support/service-application.js';
import { dataFolderFrom, loadDataset } from './datasets.js';
import { describeMachine, markdownTable } from './report.js';

const ROWS = 507;

async function measure(brokers: string[], folder: string): Promise<string> {
  const elements = await loadDataset(folder, 'rail507', coverage());
  const problem = { objective: 'coverage', target: ROWS, prove: true };
  const app = await Application.create(brokers, { problem }, 4);
  try {
    const [member] = await Promise.all([app.start(), app.start()]);
    const start = Date.now();
    await app.send(elements.map(({ id, weight, payload }) => ({ id, weight, items: payload })));
    await provedSolution(app, member);
    const rows: string[][] = [];
    for (const solution of (await readSolutions(app.log, app.topics.solutions)).get('default')!) {
      const { timestamp, weight, lowerBound, gap, storedElements } = solution;
      if (gap === null || `${weight} ${lowerBound}` === rows.at(-1)?.slice(1, 3).join(' ')) continue;
      const seconds = ((timestamp - start) / 1000).toFixed(1);
      rows.push([seconds, `${weight}`, `${lowerBound}`, `${(100 * gap).toFixed(1)}%`, `${storedElements}`]);
    }
    return `${markdownTable(['Seconds', 'Weight', 'Bound', 'Gap', 'Stored'], rows)}\n\n${describeMachine()}`;
  } finally {
    await app.close();
  }
}

const folder = dataFolderFrom(process.argv[2], 'npm run bench:prove-service -- DATA_DIR');
const servers = await launch({ registry: false, progress: console.error });
try {
  console.log(await measure(servers.brokers, folder));
} finally {
  await servers.stop();
}
