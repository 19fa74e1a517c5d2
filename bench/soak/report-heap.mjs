// Loaded into the member. V8 lets garbage grow to several times the live heap, so a leak shows only right after a full
// collection. Forcing one would change the resident memory, so this waits for V8's own.
import { constants, PerformanceObserver } from 'node:perf_hooks';
import process from 'node:process';
import { isMainThread } from 'node:worker_threads';

const observer = new PerformanceObserver((list) => {
  if (!list.getEntries().some(({ detail }) => detail.kind === constants.NODE_PERFORMANCE_GC_MAJOR)) return;
  const { heapUsed, external } = process.memoryUsage();
  process.stderr.write(`${JSON.stringify({ liveBytes: heapUsed + external })}\n`);
});
if (isMainThread) observer.observe({ entryTypes: ['gc'] });
