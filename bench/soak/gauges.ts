import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { Application } from '../../test/support/service-application.js';
import type { Member } from '../../test/support/service-process.js';
import { markdownTable, median } from '../report.js';

const MIB = 2 ** 20;
/** Segments roll every 10 minutes, so only thirds of that length each hold a peak. */
const LEAST_MINUTES_FOR_DISK = 30;

/** For the member's Node, so that it tells its live memory. */
export const NODE_ARGUMENTS = ['--import', new URL('report-heap.mjs', import.meta.url).href];

export interface Gauge {
  readonly name: string;
  read(): number | Promise<number>;
  /** One figure for a stretch of samples. */
  summary(samples: number[]): number;
  /** The last third may be `factor` times the middle one, plus `slack`. Without a limit it is only shown. */
  readonly limit?: { readonly factor: number; readonly slack: number };
  readonly samples: number[];
}

const least = (samples: number[]) => samples.reduce((a, b) => Math.min(a, b), Infinity);
const most = (samples: number[]) => samples.reduce((a, b) => Math.max(a, b), 0);
const sum = (values: number[]) => values.reduce((a, b) => a + b, 0);

/** Indexes are left out, since those of the newest segment are sparse files. */
function segmentBytes(data: string, topic: string): number {
  const folders = readdirSync(data).filter((name) => name.replace(/-\d+$/, '') === topic);
  const files = folders.flatMap((folder) => readdirSync(join(data, folder)).map((name) => join(data, folder, name)));
  const segments = files.filter((file) => file.endsWith('.log'));
  return sum(segments.map((file) => statSync(file, { throwIfNoEntry: false })?.size ?? 0));
}

/** `data` is the broker's folder of partitions. */
export function gaugesOf(app: Application, member: Member, data: string, minutes: number): Gauge[] {
  const gauge = (name: string, summary: Gauge['summary'], read: Gauge['read'], limit?: Gauge['limit']): Gauge => ({
    name,
    read,
    summary,
    limit,
    samples: [],
  });
  const resident = async () => (await member.metric('process_resident_memory_bytes')) / MIB;
  const live = () => member.logs().findLast(({ liveBytes }) => liveBytes)?.liveBytes / MIB;
  const lagIn = (topic: string) => async () => {
    const [committed, offsets] = [await app.log.committed(app.id, topic), await app.log.offsets(topic)];
    return sum(offsets.map(({ end }) => end)) - sum(committed.map(({ offset }) => offset));
  };
  const age = async () => (Date.now() - (await member.json('/solutions'))[0].asOf) / 1000;
  let last: { cpu: number; at: number } | undefined;
  const cores = async () => {
    const before = last;
    last = { cpu: await member.metric('process_cpu_seconds_total'), at: performance.now() / 1000 };
    return before ? (last.cpu - before.cpu) / (last.at - before.at) : 0;
  };
  const diskLimit = minutes >= LEAST_MINUTES_FOR_DISK ? { factor: 1.25, slack: 1 } : undefined;
  return [
    gauge('Resident memory, median MiB', median, resident, { factor: 1.1, slack: 0 }),
    gauge('Live heap and buffers, least MiB', least, live, { factor: 1.1, slack: 2 }),
    gauge('Stored elements, median', median, () => member.metric('streamcover_stored_elements')),
    gauge('Cores, mean', (samples) => sum(samples) / samples.length, cores),
    ...(['input', 'demand', 'candidates'] as const).map((role) =>
      gauge(`Lag of ${role}, median records`, median, lagIn(app.topics[role]!), { factor: 1.5, slack: 100 }),
    ),
    gauge('Age of `asOf`, median s', median, age, { factor: 1.5, slack: 5 }),
    ...Object.entries(app.topics).map(([role, topic]) =>
      gauge(`Disk of ${role}, most MiB`, most, () => segmentBytes(data, topic) / MIB, diskLimit),
    ),
  ];
}

function byPeriod({ samples, summary }: Gauge, periods: number): number[] {
  const at = (period: number) => Math.floor((period * samples.length) / periods);
  return Array.from({ length: periods }, (_, period) => summary(samples.slice(at(period), at(period + 1))));
}

/** The first third is for warming up. */
export function isFlat(gauge: Gauge): boolean | undefined {
  const [, middle, last] = byPeriod(gauge, 3);
  return gauge.limit && last! <= gauge.limit.factor * middle! + gauge.limit.slack;
}

export const figure = (value: number): string => String(Number(value.toPrecision(3)));

export function tableOf(gauges: readonly Gauge[], minutes: number, periods = 6): string {
  const ends = Array.from({ length: periods }, (_, period) => `To ${figure(((period + 1) * minutes) / periods)} min`);
  const verdict = (flat: boolean | undefined) => (flat === undefined ? 'not judged' : flat ? 'yes' : 'NO');
  const rows = gauges.map((gauge) => [gauge.name, ...byPeriod(gauge, periods).map(figure), verdict(isFlat(gauge))]);
  return markdownTable(['Measure', ...ends, 'Flat'], rows);
}
