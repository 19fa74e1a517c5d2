// Finds the quickest tests that still cover every branch: npx tsx examples/test-suite.ts
import { coverage, Engine } from 'streamcover';

// A coverage tool's per-test report gives you these.
const tests = [
  { name: 'checkout, end to end', seconds: 41, branches: ['cart:1', 'cart:2', 'pay:1', 'pay:2', 'mail:1'] },
  { name: 'adds to the cart', seconds: 2, branches: ['cart:1'] },
  { name: 'empties the cart', seconds: 3, branches: ['cart:1', 'cart:2'] },
  { name: 'pays by card', seconds: 9, branches: ['cart:1', 'pay:1'] },
  { name: 'retries a declined card', seconds: 12, branches: ['pay:1', 'pay:2', 'pay:3'] },
  { name: 'refunds an order', seconds: 20, branches: ['pay:3', 'mail:1', 'mail:2'] },
  { name: 'sends a receipt', seconds: 4, branches: ['mail:1'] },
  { name: 'bounces a receipt', seconds: 5, branches: ['mail:2'] },
];

const branchCount = new Set(tests.flatMap((test) => test.branches)).size;
const engine = new Engine({ objective: coverage(), target: branchCount });
for (const { name, seconds, branches } of tests) engine.offer({ id: name, weight: seconds, items: branches });

const { elements, value, weight } = engine.finish();
const totalSeconds = tests.reduce((sum, test) => sum + test.seconds, 0);
console.log(
  `${elements.length} of ${tests.length} tests cover ${value} branches in ${weight} s, not ${totalSeconds} s:`,
);
for (const name of elements) console.log(`  ${name}`);
