// What the screen spends on one message, with no broker: each layout as a table and as events, in CPU time.
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import avro from 'avsc';
import { Engine } from '../src/core/engine.js';
import type { Objective } from '../src/core/objective.js';
import { coverage } from '../src/objectives/coverage.js';
import { snapshots } from '../src/objectives/coverage/counted-sets.js';
import { stencils } from '../src/records/messages/json/stencil/cutter.js';
import { type DecoderInput, MessageDecoder, type MessageSpan } from '../src/records/messages/message-decoder.js';
import { frame } from '../src/records/messages/registry/framing.js';
import { WatchedIds } from '../src/records/messages/watched-ids.js';
import { type ConnectMessage, debeziumTable, type TableOptions } from '../test/support/debezium.js';
import { GENERATED_PROBLEM, type GeneratedRecord, generateRecords } from './generate.js';
import { formatRate, formatRatio, isMain, type Row } from './report.js';

const RECORDS_BEFORE = 100_000;
const RECORDS = 20_000;
const ROUNDS = 20;

type Write = (record: GeneratedRecord) => ConnectMessage;

const schemas: string[] = [];
const register = (schema: object): number => schemas.push(JSON.stringify(schema));

function plainAvro(): Write {
  const types = { id: 'string', weight: 'double', items: { type: 'array', items: 'string' } };
  const schema = { type: 'record', name: 'R', fields: Object.entries(types).map(([name, type]) => ({ name, type })) };
  const [id, type] = [register(schema), avro.Type.forSchema(schema as avro.Schema)];
  return (record) => ({ key: Buffer.from(record.id), value: frame(id, type.toBuffer(record)) });
}

const debezium = (options: TableOptions) => async () => (await debeziumTable({ ...options, register })).create;

const LAYOUTS = new Map<string, () => Write | Promise<Write>>([
  ['JSON', () => (record) => ({ key: Buffer.from(record.id), value: Buffer.from(JSON.stringify(record)) })],
  ['Avro', plainAvro],
  ['Debezium JSON', debezium({ converter: 'json', decimals: 'double' })],
  ['Debezium JSON with schemas', debezium({ converter: 'json-with-schema' })],
  ['Debezium Avro', debezium({ converter: 'avro' })],
]);

/** The messages lie in one buffer, as those of a batch do. */
function spansOf(messages: readonly ConnectMessage[]): MessageSpan[] {
  const bytes = Buffer.concat(messages.flatMap(({ key, value }) => [key!, value!]));
  const record = () => ({ headers: [] });
  let at = 0;
  return messages.map(({ key, value }) => {
    const [keyStart, keyLength, valueLength] = [at, key!.length, value!.length];
    at += keyLength + valueLength;
    return { bytes, keyStart, keyLength, valueStart: keyStart + keyLength, valueLength, headerCount: 0, record };
  });
}

/** Messages for each second of CPU, in the best round, against a state that has seen the stream's start. */
async function decodeRate(layout: string, mode: DecoderInput['mode']): Promise<number> {
  const objective = coverage() as Objective;
  const engine = new Engine({ objective, target: GENERATED_PROBLEM.target });
  const records = [...generateRecords(RECORDS_BEFORE + RECORDS)];
  for (const record of records.splice(0, RECORDS_BEFORE)) engine.offer(record);
  const watched = new WatchedIds();
  for (const { id } of engine.save().elements) watched.add(id);

  const spans = spansOf(records.map(await LAYOUTS.get(layout)!()));
  const registry = {
    fetchSchema: (id: number | string) =>
      Promise.resolve({ format: 'AVRO', text: schemas[Number(id) - 1]!, references: [] }),
  };
  const decoder = new MessageDecoder({ objective, input: { mode }, registry, screenOf: () => engine, watched });
  for (let first; (first = decoder.decode(spans[0]!)).kind === 'needs-schema';) await first.load();

  // A service has these soon, but the rounds never yield.
  await Promise.all([stencils.load(), snapshots.load()]);
  let least = Infinity;
  for (let round = 0; round < ROUNDS; round++) {
    const before = process.cpuUsage();
    for (const span of spans) if (decoder.decode(span).kind === 'error') throw new Error(`${layout} is not read`);
    const { user, system } = process.cpuUsage(before);
    least = Math.min(least, user + system);
  }
  return (1e6 * RECORDS) / least;
}

/** Each case has a process of its own, as a service meets only one layout and V8 compiles for what it has met. */
export function decodeBenchmarks(): Row[] {
  const command = [...process.execArgv, fileURLToPath(import.meta.url)];
  const rateOf = (...names: string[]): number => Number(execFileSync(process.execPath, [...command, ...names]));
  return [...LAYOUTS.keys()].map((layout) => {
    const [events, table] = [rateOf(layout, 'events'), rateOf(layout, 'table')];
    const beside = `events: ${formatRate(events)}`;
    return {
      measure: `Screening a table in ${layout}`,
      ours: formatRate(table),
      beside,
      ratio: formatRatio(table / events),
    };
  });
}

if (isMain(import.meta.url)) console.log(await decodeRate(process.argv[2]!, process.argv[3] as DecoderInput['mode']));
