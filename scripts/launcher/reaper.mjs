// Outlives the process that started it, to end that process's servers and remove their folders.
// Its input closes however the parent ends, so this covers kill -9, which no exit handler can.
import { rmSync } from 'node:fs';
import { createInterface } from 'node:readline';

const pids = new Set();
const folders = new Set();

for await (const line of createInterface({ input: process.stdin })) {
  const { watch, pid, folder } = JSON.parse(line);
  const [set, member] = pid === undefined ? [folders, folder] : [pids, pid];
  if (watch) set.add(member);
  else set.delete(member);
}

for (const pid of pids) {
  try {
    process.kill(pid, 'SIGKILL');
  } catch {
    // It ended by itself, as after Ctrl-C.
  }
}
for (const folder of folders) rmSync(folder, { recursive: true, force: true, maxRetries: 10 });
