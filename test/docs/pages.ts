import { spawn } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { guard } from '../../scripts/launcher/guard.js';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

const pages = readdirSync(join(ROOT, 'docs')).filter((name) => name.endsWith('.md'));
export const MANUAL = ['README.md', ...pages.map((name) => `docs/${name}`)];

export const read = (path: string) => readFileSync(join(ROOT, path), 'utf8');

/** Each section of a page that shows a `text` block of output, with the `sh` blocks that come before it. */
export function recipesIn(page: string) {
  return read(page)
    .split(/^## /m)
    .flatMap((section) => {
      const blocks = [...section.matchAll(/^```(sh|text)\n(.*?)^```/gms)];
      return blocks.flatMap(([, language, output], at) => {
        if (language !== 'text') return [];
        const scripts = blocks.slice(0, at).flatMap(([, kind, script]) => (kind === 'sh' ? [script] : []));
        return [{ title: section.split('\n')[0], setUp: scripts.slice(0, -1), script: scripts.at(-1), output }];
      });
    });
}

/** Runs a page's text where the recipes say to, on the built command. A lone command takes the shell's process id. */
export function shell(script: string, env = {}) {
  const expanded = script.replace(/(?<=^|\s)streamcover(?= )/g, 'node "$MAIN"').trim();
  const child = spawn('bash', ['-c', expanded], {
    cwd: join(ROOT, 'examples/data'),
    env: { ...process.env, NODE_ENV: 'production', MAIN: join(ROOT, 'dist/cli/main.js'), ...env },
  });
  const printed = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'])
    child[name].setEncoding('utf8').on('data', (text) => (printed[name] += text));
  const exited = new Promise((resolve) => child.once('close', (code) => resolve({ code, ...printed })));
  return { child: guard(child), printed, exited };
}

/** Points a page's configuration at a test's own broker and topics. */
export const environmentOf = ({ brokers, id, topics }) => ({
  STREAMCOVER_KAFKA_BROKERS: brokers.join(),
  STREAMCOVER_APPLICATION_ID: id,
  STREAMCOVER_INPUT_TOPIC: topics.input,
  STREAMCOVER_HTTP_PORT: '0',
});
