// A container, with bubblewrap in place of a runtime and this checkout's build in place of the image.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { guard } from '../../../../scripts/launcher/guard.js';
import { findTool, ROOT } from '../../tools.js';
import { expand } from './inputs.js';

const ENTRYPOINT = JSON.parse(/^ENTRYPOINT (.*)$/m.exec(readFileSync(join(ROOT, 'Dockerfile'), 'utf8'))[1]);

const IMAGE = [
  ...['/usr', '/lib', '/lib64'].flatMap((path) => ['--ro-bind-try', path, path]),
  ...['package.json', 'dist', 'schemas', 'node_modules'].flatMap((path) => ['--ro-bind', join(ROOT, path), `/app/${path}`]),
  ...['--ro-bind', process.execPath, '/app/bin/node', '--symlink', '../dist/cli/main.js', '/app/bin/streamcover'],
  ...['--dev', '/dev', '--ro-bind', '/proc', '/proc'],
];

/** `root` holds the pod's volumes and its /etc. */
export function startContainer({ spec, container, root, env }, command = container.command) {
  const mounts = ['/etc', ...(container.volumeMounts ?? []).map(({ mountPath }) => mountPath)];
  const { runAsUser, runAsGroup } = spec.securityContext;
  const flags = [
    ...['--die-with-parent', '--info-fd', '3', '--unshare-user', '--uid', `${runAsUser}`, '--gid', `${runAsGroup}`],
    ...IMAGE,
    ...mounts.flatMap((path) => ['--ro-bind', join(root, path), path]),
    ...(container.securityContext.readOnlyRootFilesystem ? ['--remount-ro', '/'] : []),
    ...['--chdir', container.workingDir ?? '/app'],
  ];
  const words = (command ?? [...ENTRYPOINT, ...container.args]).map((word) => expand(word, env));
  const options = { env: { PATH: '/app/bin:/usr/bin', ...env }, stdio: ['ignore', 'pipe', 'pipe', 'pipe'] };
  const sandbox = guard(spawn(findTool('bwrap'), [...flags, ...words], options));
  // Bubblewrap does not pass signals on.
  const pid = json(sandbox.stdio[3]).then((info) => info['child-pid']);
  const running = {
    log: '',
    exitCode: undefined,
    startedAt: new Date(),
    ended: once(sandbox, 'close').then(([code]) => Object.assign(running, { exitCode: code ?? 137 })),
    async signal(name: NodeJS.Signals) {
      const target = await pid;
      try {
        if (running.exitCode === undefined) process.kill(target, name);
      } catch (error) {
        if (error.code !== 'ESRCH') throw error;
      }
    },
  };
  for (const stream of [sandbox.stdout, sandbox.stderr]) {
    stream.setEncoding('utf8').on('data', (text) => (running.log += text));
  }
  return running;
}
