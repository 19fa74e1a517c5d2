import { chownSync, realpathSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { freePort, temporaryFolder } from '../../../scripts/launcher/index.js';
import { waitFor } from '../../support/wait.js';
import { findTool, run, start } from '../tools.js';

const NOBODY = 65_534;

/** A server on a free loopback port, with logical decoding. */
export async function startPostgres() {
  const program = (name: string) => join(dirname(realpathSync(findTool('initdb'))), name);
  const [folder, port] = [temporaryFolder('postgres'), await freePort()];
  // PostgreSQL refuses to run as root.
  const user = process.getuid!() === 0 ? { uid: NOBODY, gid: NOBODY } : undefined;
  if (user) chownSync(folder.path, user.uid, user.gid);
  const options = { cwd: folder.path, ...user };

  const setUp = ['--auth=trust', '--username=postgres', '--encoding=UTF8', '--no-locale', '--no-sync'];
  await run([program('initdb'), '--pgdata=data', ...setUp], options);
  const settings = ['listen_addresses=127.0.0.1', 'unix_socket_directories=', 'wal_level=logical', 'fsync=off'];
  const server = start(
    [program('postgres'), '-D', 'data', '-p', `${port}`, ...settings.map((one) => `--${one}`)],
    options,
  );

  const address = `postgresql://postgres@127.0.0.1:${port}/postgres`;
  const sql = (input: string) => run([program('psql'), '-XqAt', '--set=ON_ERROR_STOP=1', address], { input });
  await waitFor('PostgreSQL to answer', () => {
    if (server.code !== undefined) throw new Error(`PostgreSQL ended early:\n${server.output}`);
    return sql('select 1').catch(() => false);
  });
  return { port, sql, stop: () => server.stop().then(folder.remove) };
}
