// What a running member offers: its routes, its metrics, and what `streamcover solution` prints.
import type { Application } from '../../support/service-application.js';
import type { CommandOptions, Member } from '../../support/service-process.js';
import { shapeOf, sorted, type Surface } from './lines.js';

/** Labels whose values are a fixed list, which alerts and dashboards select by. */
const ENUMERATED_LABELS = ['cause', 'le', 'outcome', 'reason', 'status'];

async function describeRoutes({ url }: Member): Promise<string[]> {
  // The reply to an unknown path lists the public ones.
  const paths = (await (await fetch(`${url}/unknown`)).text()).match(/(?<= )\/[\w/-]*/g) ?? [];
  const lines: string[] = [];
  for (const path of paths) {
    const response = await fetch(url + path);
    const [type, body] = [response.headers.get('content-type')!.split(';')[0], await response.text()];
    lines.push(`${path} answers ${response.status} in ${type}`);
    if (type === 'application/json') lines.push(...shapeOf(JSON.parse(body), path));
  }
  return lines;
}

/** Node's own metrics are left out, since they vary with its version and platform. */
async function describeMetrics({ url }: Member): Promise<string[]> {
  const text = await (await fetch(`${url}/metrics`)).text();
  const types = [...text.matchAll(/^# TYPE (streamcover_\w+) (\w+)/gm)].map(([, name, type]) => `${name} is a ${type}`);
  const series = [...text.matchAll(/^(streamcover_\w+)\{(.*)\}/gm)].map(([, name, labelText]) => {
    const labels = [...labelText.matchAll(/(\w+)="(?:\\.|[^"])*"/g)];
    const kept = labels.map(([whole, label]) => (ENUMERATED_LABELS.includes(label) ? whole : label));
    return `${name}{${kept.sort()}}`;
  });
  return [...types, ...series];
}

/** The member must be the only one, and have published a solution. */
export async function describeMember(app: Application, member: Member, options?: CommandOptions): Promise<Surface> {
  await member.until('it serves a solution', async () => (await member.json('/solutions')).length > 0);
  const { stdout } = await app.command('solution', ['--json'], options).exited;
  return {
    routes: sorted(await describeRoutes(member)),
    metrics: sorted(await describeMetrics(member)),
    solution: sorted(stdout.match(/.+/g)?.flatMap((line) => shapeOf(JSON.parse(line), '--json')) ?? []),
  };
}
