// The built service on a real broker, beside other consumers. Alone: npm run bench:service -- [RECORDS [ROUNDS]]
import { launch, type Launched } from '../scripts/launcher/index.js';
import { describeMachine, formatRate, formatRatio, isMain, median, printRows, type Row } from './report.js';
import { type Backlog, type Encoding, UNWEIGHTED, withBacklog } from './service/backlog.js';
import { type Drain, drain, lateForwardedShare, stop } from './service/drain.js';
import { bareKafkajs, kafkaStreams } from './service/peers.js';
import { idleCpu, latencies, restoreTimes } from './service/steady.js';

const OTHER_ENCODINGS: Record<string, Encoding> = {
  'Avro records': { format: 'avro' },
  'JSON records in snappy batches': { format: 'json', codec: 'snappy' },
  'JSON records in lz4 batches': { format: 'json', codec: 'lz4' },
};

/** The smaller measures shrink with the backlog: 100,000 stored elements and 200 latencies at 2 million records. */
const RECORDS_PER_STORED = 20;
const RECORDS_PER_LATENCY = 10_000;

const percent = (share: number): string => `${(100 * share).toFixed(2)}%`;
const count = (value: number): string => value.toLocaleString('en-US');

interface Peer {
  readonly name: string;
  run(backlog: Backlog): Promise<number>;
}

const STREAMS: Peer = { name: 'Kafka Streams, parsing only', run: kafkaStreams };

/** The two take turns, and the row has the median of each. */
async function race(
  what: string,
  backlog: Backlog,
  peer: Peer,
  rounds: number,
): Promise<{ row: Row; drains: Drain[] }> {
  const drains: Drain[] = [];
  const peerSeconds: number[] = [];
  for (let round = 0; round < rounds; round++) {
    const ours = await drain(backlog, 1);
    await stop(ours);
    drains.push(ours);
    peerSeconds.push(await peer.run(backlog));
    console.error(`${what}: ${ours.seconds.toFixed(1)} s, and ${peerSeconds[round]!.toFixed(1)} s for ${peer.name}`);
  }
  const ourRate = backlog.records / median(drains.map(({ seconds }) => seconds));
  const peerRate = backlog.records / median(peerSeconds);
  const row = {
    measure: `One member draining ${count(backlog.records)} ${what}`,
    ours: formatRate(ourRate),
    beside: `${peer.name}: ${formatRate(peerRate)}`,
    ratio: formatRatio(ourRate / peerRate),
  };
  return { row, drains };
}

async function twoMembersRow(backlog: Backlog, alone: readonly Drain[]): Promise<Row> {
  const together: Drain[] = [];
  while (together.length < alone.length) {
    together.push(await drain(backlog, 2));
    await stop(together.at(-1)!);
  }
  const micros = (drains: readonly Drain[]) => (1e6 * median(drains.map((one) => one.cpuSeconds))) / backlog.records;
  const ratio = micros(together) / micros(alone);
  return {
    measure: 'CPU for each record with two members',
    ours: `${micros(together).toFixed(2)} µs`,
    beside: `one member: ${micros(alone).toFixed(2)} µs`,
    ratio: formatRatio(ratio),
  };
}

/** On the state that the backlog left. */
async function steadyRows(backlog: Backlog, { app }: Drain): Promise<Row[]> {
  const member = await app.start();
  const idle = await idleCpu(member);
  const times = await latencies(app, Math.max(10, Math.round(backlog.records / RECORDS_PER_LATENCY)));
  const p99 = times.toSorted((a, b) => a - b)[Math.ceil(0.99 * times.length) - 1]!;
  await member.stop();
  return [
    { measure: 'A member with no input', ours: `${percent(idle)} of a core` },
    {
      measure: `From writing an element to a published solution that holds it (${times.length} times)`,
      ours: `median ${median(times).toFixed(0)} ms, p99 ${p99.toFixed(0)} ms`,
    },
  ];
}

async function jsonRows(backlog: Backlog, rounds: number): Promise<Row[]> {
  const { row, drains } = await race('JSON records', backlog, STREAMS, rounds);
  const share = median(await Promise.all(drains.map((one) => lateForwardedShare(one, backlog))));
  return [
    row,
    { measure: 'Share forwarded in the last tenth', ours: percent(share) },
    await twoMembersRow(backlog, drains),
    ...(await steadyRows(backlog, drains[0]!)),
  ];
}

async function restoreRow({ brokers }: Launched, stored: number): Promise<Row> {
  const { ready, solving } = await restoreTimes(brokers, stored);
  return {
    measure: `Restoring ${count(stored)} stored elements, from the start of the process`,
    ours: `ready in ${ready.toFixed(1)} s, next solution in ${solving.toFixed(1)} s`,
  };
}

/** Needs dist/, a JDK and Maven. */
export async function serviceBenchmarks({ records, rounds = 5 }: { records: number; rounds?: number }): Promise<Row[]> {
  const servers = await launch({ fullSpeed: true, progress: console.error });
  try {
    const [json, ...rest] = await withBacklog(servers, { format: 'json', records }, (backlog) =>
      jsonRows(backlog, rounds),
    );
    const unweighted = await withBacklog(servers, { format: 'json', records, stream: UNWEIGHTED }, (backlog) =>
      race('JSON records of weight 1', backlog, STREAMS, rounds),
    );
    const rows = [json!, unweighted.row];
    const peer = { name: 'kafkajs, decoding only', run: bareKafkajs };
    for (const [what, encoding] of Object.entries(OTHER_ENCODINGS)) {
      const { row } = await withBacklog(servers, { ...encoding, records }, (backlog) =>
        race(what, backlog, peer, rounds),
      );
      rows.push(row);
    }
    return [...rows, ...rest, await restoreRow(servers, Math.ceil(records / RECORDS_PER_STORED))];
  } finally {
    await servers.stop();
  }
}

if (isMain(import.meta.url)) {
  const [records = 2_000_000, rounds = 5] = process.argv.slice(2).map(Number);
  if (![records, rounds].every((value) => Number.isInteger(value) && value > 0)) {
    console.error('usage: npm run bench:service -- [RECORDS [ROUNDS]]');
    process.exit(2);
  }
  printRows(await serviceBenchmarks({ records, rounds }));
  console.log(`\n${describeMachine()}`);
}
