import { describeValue, RecordError, UsageError } from '../../core/errors.js';
import { logDet } from '../../objectives/log-det.js';
import { spaceOf } from '../../objectives/radius/space.js';
import { DemandMapping } from '../../records/demand/mapping.js';
import { demandTable } from '../../records/demand/options.js';
import { readPlaces, readReferenceVectors, type SideOptions } from '../../records/files/side-tables.js';
import { readWantedItems, type WantedItem } from '../../records/files/side/wanted.js';
import { askedFields } from '../../records/files/sieve.js';
import { firstAxisOf } from '../config/demand.js';
import type { Config } from '../config/index.js';
import { loadObjectiveOf } from '../config/problem.js';
import { fieldsFromFlags } from '../flags/input.js';
import type { Progress } from '../progress.js';
import { amount } from '../summary.js';
import { LackingFields } from './lacking.js';
import { RecordShape } from './messages.js';
import type { ProduceOptions } from './options.js';
import { type Part, payloadParts } from './parts.js';
import { sendTo } from './sender.js';

const RECORDS_BETWEEN_DRAINS = 5000;
const FLAGS = 'file config demand numbers avro rate encoding decimal id groupBy payload point vector where'.split(' ');

interface Row extends WantedItem {
  readonly point?: readonly number[];
}

const fieldsOfRules = ({ demand, problem: { targetPer } }: Config): string[] =>
  askedFields({ where: demand!.where, rules: { targetPer } });

function checkFlags(options: ProduceOptions, { demand, problem }: Config): void {
  if (!demand) throw new UsageError('--demand needs demand.topic in the configuration');
  if (options.numbers && problem.objective !== 'coverage') throw new UsageError('--numbers goes with coverage');
  const stranger = Object.keys(options).find((key) => !FLAGS.includes(key));
  if (stranger === undefined) return;
  const flag = `--${stranger.replace(/[A-Z]/g, '-$&').toLowerCase()}`;
  const advice = stranger === 'weight' ? '; demand.fields.value names the column of values' : '';
  throw new UsageError(`${flag} does not go with --demand${advice}`);
}

/** A file's points need differ only within their group, but a key names one point in the whole topic. */
function withDistinctIds(points: readonly Row[], progress: Progress): Row[] {
  const groups = new Map(points.map(({ id, group }) => [id, group]));
  const shared = new Set(points.filter(({ id, group }) => groups.get(id) !== group).map(({ id }) => id));
  const [example] = shared;
  if (example === undefined) return [...points];
  progress.note(`some ids are in several groups, such as ${describeValue(example)}; each key names its group too`);
  return points.map((row) => (shared.has(row.id) ? { ...row, id: JSON.stringify([row.group, row.id]) } : row));
}

/** Reads the file as `--references`, `--needs` or `--item-values` does, under the topic's own field names too. */
async function readRows(options: ProduceOptions, config: Config, progress: Progress): Promise<Row[]> {
  const { file, encoding, decimal, numbers } = options;
  const { input, demand, problem } = config;
  const { fields } = demand!;
  const payload = fields.point ?? fields.vector ?? input.fields.point ?? input.fields.vector;
  const given = fieldsFromFlags(options, { id: fields.id, payload, group: input.groupBy });
  const side: SideOptions = {
    ...{ encoding, decimal, payload: given.payload, groupBy: given.group },
    demandFields: { ...fields, id: given.id },
    ...{ where: options.where, sparedFields: fieldsOfRules(config), keepsFields: true },
    note: (text) => progress.note(text),
  };
  if (problem.objective === 'coverage') return readWantedItems(file, { ...side, numbers });
  if (problem.within === undefined) return withDistinctIds(await readReferenceVectors(file, logDet(), side), progress);
  const space = Object.assign(spaceOf(problem.within), { first: await firstAxisOf(problem.within, config) });
  return withDistinctIds(await readPlaces(file, space, side), progress);
}

async function partsOf(mapping: DemandMapping, config: Config, rows: readonly Row[]): Promise<Part<Row>[]> {
  const { need: usualNeed = 1, within } = config.problem;
  const first = mapping.place === 'point' ? await firstAxisOf(within!, config) : undefined;
  const place = mapping.place === undefined ? [] : payloadParts(mapping, first);
  const parts: Part<Row>[] = [
    { path: mapping.id, avroType: 'string', of: ({ id }) => id },
    ...place.map((part): Part<Row> => ({ ...part, of: ({ point }) => part.of(point) })),
    { path: mapping.weight, avroType: 'double', of: ({ value = 1 }) => value },
  ];
  // With no need of its own, a record follows `problem.need`.
  if (config.demand!.fields.need !== undefined)
    parts.push({ path: mapping.need!, avroType: 'double', of: ({ need = usualNeed }) => need });
  else if (rows.some(({ need }) => need !== undefined))
    parts.push({ path: mapping.need!, avroType: ['null', 'double'], of: ({ need = null }) => need });
  const grouped = rows.filter(({ group }) => group !== undefined).length;
  if (grouped > 0 && grouped < rows.length)
    throw new UsageError(`only some of the file's records have the field ${describeValue(mapping.group!.text)}`);
  return grouped > 0 ? [...parts, { path: mapping.group!, avroType: 'string', of: ({ group }) => group }] : parts;
}

/** The fields that the service would read, though no part is sent in them. */
const readInPlace = ({ place, payload, need }: DemandMapping): string[] => [
  ...(place ? [payload.text] : []),
  ...(need ? [need.text] : []),
];

export async function sendDemand(options: ProduceOptions, config: Config, progress: Progress): Promise<string> {
  checkFlags(options, config);
  const rows = await readRows(options, config, progress);
  const { maxRecords, fields } = config.demand!;
  if (fields.value !== undefined && rows.every(({ value = 1 }) => value === 1))
    progress.note(`each record is worth 1; if the file has values, name their column ${describeValue(fields.value)}`);
  if (rows.length > maxRecords)
    throw new UsageError(`the file has ${amount(rows.length)} records, and demand.maxRecords is ${amount(maxRecords)}`);
  const mapping = new DemandMapping(await loadObjectiveOf(config), demandTable(config)!);
  const shape = new RecordShape(await partsOf(mapping, config, rows), options.avro === true, readInPlace(mapping));
  const lacking = new LackingFields(fieldsOfRules(config));
  for (const { record } of rows) lacking.see(() => record);
  lacking.report(progress);
  return sendTo({ config, role: 'demand', shape, options, progress }, async (sender) => {
    for (const [index, row] of rows.entries()) {
      try {
        sender.send(row.id, row, row.record);
      } catch (error) {
        if (!(error instanceof RecordError)) throw error;
        throw new UsageError(`${describeValue(row.id)} cannot be sent: ${error.message}`, { cause: error });
      }
      if ((index + 1) % RECORDS_BETWEEN_DRAINS === 0) await sender.drain(index / rows.length);
    }
  });
}
