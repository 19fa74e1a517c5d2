// Acts on each new answer that is stable and meets the target:
//   streamcover solution --config depots.yaml --follow --json | node open-depots.mjs
import { createInterface } from 'node:readline';

const list = new Intl.ListFormat('en');
let open = '';

for await (const line of createInterface({ input: process.stdin })) {
  const { status, stable, elements, weight } = JSON.parse(line);
  const chosen = list.format(elements.toSorted());
  // A solution is also published when only the stored elements have changed.
  if (!stable || status !== 'met' || chosen === open) continue;
  open = chosen;
  console.log(`Open ${chosen}, for a rent of ${weight}.`);
}
