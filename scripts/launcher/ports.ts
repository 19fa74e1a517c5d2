import { randomInt } from 'node:crypto';
import { createServer } from 'node:net';

export const LOOPBACK = '127.0.0.1';

/** A port stays free for seconds while its server starts, so each worker of a test run draws from a band of its own. */
const BAND = 2000;
const FIRST_PORT = 20_000 + BAND * (Number(process.env.VITEST_POOL_ID ?? 0) % 6);

const handedOut = new Set<number>();

function canListen(port: number): Promise<boolean> {
  return new Promise((resolve) => {
    const server = createServer();
    server.once('error', () => resolve(false));
    server.listen(port, LOOPBACK, () => server.close(() => resolve(true)));
  });
}

/** It lies below the ports of outgoing connections, which could take it while a server starts or restarts. */
export async function freePort(): Promise<number> {
  for (let attempt = 0; attempt < 100; attempt++) {
    const port = randomInt(FIRST_PORT, FIRST_PORT + BAND);
    if (handedOut.has(port)) continue;
    handedOut.add(port);
    if (await canListen(port)) return port;
  }
  throw new Error(`found no free port on ${LOOPBACK}`);
}
