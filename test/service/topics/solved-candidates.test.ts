import { pino } from 'pino';
import { describe, expect, it } from 'vitest';
import { AccessError, type Log, UnavailableError } from '../../../src/service/topics/log.js';
import type { Cluster } from '../simulation/cluster.js';
import { runningCluster, someRecords } from '../support.js';

const KEEP_MS = 30_000;
const offsetsOf = ({ broker }: Cluster) => broker.offsets('app-candidates')[0];
const isEmpty = (cluster: Cluster) => offsetsOf(cluster).start === offsetsOf(cluster).highWatermark;
const cheap = (id: string) => ({ id, weight: 0.01, items: [`${id}1`, `${id}2`, `${id}3`] });

/** A member whose requests to delete are counted, and fail while there is an `error`. */
async function watchedCluster(service = {}) {
  const watched = { requests: 0, error: undefined as Error | undefined, warnings: [] as string[] };
  const logger = pino({ level: 'warn' }, { write: (line) => void watched.warnings.push(JSON.parse(line).msg) });
  const wrapLog = (log: Log): Log => ({
    ...log,
    deleteRecords(positions) {
      watched.requests++;
      return watched.error ? Promise.reject(watched.error) : log.deleteRecords(positions);
    },
  });
  return { watched, ...(await runningCluster({ service, logger, wrapLog })) };
}

async function passMinutes(cluster: Cluster, minutes: number) {
  for (let minute = 0; minute < minutes; minute++) await cluster.pass(60_000);
}

describe('solved candidates', () => {
  it('are deleted within about a minute, and then an idle member asks for nothing', async () => {
    const { cluster, watched } = await watchedCluster();
    expect(offsetsOf(cluster).start).toBe(0);
    await cluster.pass(2 * KEEP_MS);
    expect(isEmpty(cluster)).toBe(true);
    const { requests } = watched;
    await passMinutes(cluster, 3);
    expect(watched).toMatchObject({ requests, warnings: [] });
    expect(requests).toBeLessThanOrEqual(2);
  });

  it('are kept with keepSolvedMs: -1', async () => {
    const { cluster, watched } = await watchedCluster({ keepSolvedMs: -1 });
    await passMinutes(cluster, 2);
    expect(watched.requests).toBe(0);
  });

  it('are kept while their transaction is open, and solved again by the next owner', async () => {
    let isStuck = false;
    const wrapLog = (log: Log): Log => ({
      ...log,
      async openWriter(id) {
        const writer = await log.openWriter(id);
        return {
          ...writer,
          commit(records, offsets) {
            if (!isStuck) return writer.commit(records, offsets);
            cluster.broker.append(records, cluster.broker.transactionOf(id, cluster.broker.fence(id)));
            return new Promise(() => {});
          },
        };
      },
    });
    const { cluster, running } = await runningCluster({ service: { keepSolvedMs: 0 }, wrapLog });
    const { end } = offsetsOf(cluster);
    isStuck = true;
    cluster.produce([cheap('late')]);
    await cluster.pass(10_000);
    expect(offsetsOf(cluster)).toMatchObject({ start: end, end: end + 1 });

    cluster.kill(running);
    isStuck = false;
    cluster.start();
    await cluster.settle(() => isEmpty(cluster));
    expect((await cluster.check()).solutions.get('default')!.elements).toContain('late');
  });

  it('are not taken for lost by a former owner that wakes after they are gone', async () => {
    let isAsleep = false;
    const wrapLog = (log: Log): Log => ({
      ...log,
      createReader() {
        const reader = log.createReader();
        return {
          ...reader,
          async read(positions, ms, signal) {
            const batches = await reader.read(positions, ms, signal);
            return isAsleep && positions[0]?.topic === 'app-candidates' ? [] : batches;
          },
        };
      },
      // It never hears that it has lost its partitions.
      join: (group, topics, listener) =>
        log.join(group, topics, {
          ...listener,
          revoked: async () => void (isAsleep || (await listener.revoked())),
          assigned: async (assignment) => void (isAsleep || (await listener.assigned(assignment))),
        }),
    });
    const { cluster, running } = await runningCluster({ service: { keepSolvedMs: 0 }, wrapLog });
    const causes: string[] = [];
    running.member.monitor.events.on('retried', (cause) => causes.push(cause));
    isAsleep = true;
    running.process.frozenUntil = cluster.scheduler.now + 60_000;
    cluster.start({ wrapLog: undefined });
    cluster.produce([cheap('late'), ...someRecords(10, 100)]);
    const { end } = offsetsOf(cluster);
    await cluster.until(() => offsetsOf(cluster).start > end);
    await cluster.until(() => causes.includes('fenced') || running.outcome);
    expect(running.outcome).toBeUndefined();

    isAsleep = false;
    cluster.group.rebalance();
    await cluster.settle();
    await cluster.check();
  });

  it.each([
    ['a missing ACL', new AccessError('no'), /Allow Delete/],
    ['a cluster that never answers', new UnavailableError('no'), /retention\.ms/],
  ])('stay after %s, with one warning, until the cluster gives way', async (_, error, advice) => {
    const { cluster, watched } = await watchedCluster({ keepSolvedMs: 5000 });
    watched.error = error;
    await passMinutes(cluster, 13);
    cluster.produce([cheap('late')]);
    await cluster.settle();
    expect(offsetsOf(cluster).start).toBe(0);
    expect(watched.warnings).toEqual([expect.stringMatching(advice)]);

    watched.error = undefined;
    await passMinutes(cluster, 10);
    expect(isEmpty(cluster)).toBe(true);
    await cluster.check();
  });

  it('of a topic that was created again are left alone', async () => {
    const { cluster, running, watched } = await watchedCluster({ keepSolvedMs: 5000 });
    cluster.broker.topics.get('app-candidates')!.id = 'another';
    await expect(cluster.ending(running)).rejects.toThrow('app-candidates was deleted and created again');
    expect(watched.requests).toBe(0);
  });
});
