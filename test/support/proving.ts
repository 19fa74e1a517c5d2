import type { Application } from './service-application.js';
import type { Member } from './service-process.js';

/** The latest solution, once the members have read all, and have no search or round of `prove` left. */
export async function provedSolution(app: Application, member: Member) {
  const isIdle = async () => (await member.json('/page/state?group=default')).group?.searching === false;
  await app.drained();
  await member.until('the proof has stalled', isIdle, { timeoutMs: 600_000 });
  await app.drained();
  return app.solution();
}
