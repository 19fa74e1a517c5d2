// What following changes costs: npm run bench:changes -- [DATA_DIR] [--only NAME,…] [--records N] [--rounds N]
import { parseArgs } from 'node:util';
import { launch, type Launched } from '../scripts/launcher/index.js';
import { changeCostRows } from './changes/change-cost.js';
import { dynamicCoverRows } from './changes/dynamic-cover.js';
import { movingPointRows } from './changes/moving-points.js';
import { futureRows, steadyRows, updateRows } from './changes/rereads.js';
import { deleteRows, drainRows, memoryRows } from './changes/tables.js';
import { describeMachine, printRows, type Row } from './report.js';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    only: { type: 'string' },
    records: { type: 'string', default: '2000000' },
    rounds: { type: 'string', default: '3' },
  },
});
const [dataFolder] = positionals;
const [records, rounds] = [Number(values.records), Number(values.rounds)];

let launched: Launched | undefined;
const brokers = async () => (launched ??= await launch({ fullSpeed: true, progress: console.error })).brokers;

const PARTS = new Map<string, () => Promise<Row[]>>([
  ['delete', async () => deleteRows(await brokers(), [records / 200, records / 10])],
  ['drain', async () => drainRows(await brokers(), records, rounds, 1)],
  ['drain-skewed', async () => drainRows(await brokers(), records, rounds, 3)],
  ['memory', async () => memoryRows(await brokers(), [records / 10, records])],
  ['updates', async () => updateRows(await brokers(), records / 10)],
  ['steady', async () => steadyRows(await brokers(), records / 10)],
  ['future', async () => futureRows(await brokers(), records / 10)],
  ['points', movingPointRows],
  ['dynamic', () => dynamicCoverRows(dataFolder)],
]);
if (dataFolder !== undefined) PARTS.set('change-cost', () => changeCostRows(dataFolder));

const wanted = values.only?.split(',') ?? [...PARTS.keys()];
if (
  ![records / 200, rounds].every((one) => Number.isInteger(one) && one > 0) ||
  !wanted.every((one) => PARTS.has(one))
) {
  console.error('Usage: npm run bench:changes -- [DATA_DIR] [--only NAME,…] [--records N] [--rounds N]');
  console.error(`The names are ${[...PARTS.keys()].join(', ')}. With DATA_DIR there is change-cost too.`);
  console.error('--records is a multiple of 200.');
  process.exit(2);
}

console.log(describeMachine());
try {
  for (const name of wanted) {
    console.log(`\n${name}\n`);
    printRows(await PARTS.get(name)!());
  }
} finally {
  await launched?.stop();
}
