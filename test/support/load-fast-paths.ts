// The product loads this in the background, and uses plain code until it has come. Unit files share their modules,
// so a test would meet the fast path only if an earlier file had asked for it. Loaded first, it starts at a fixed record.
import { snapshots } from '../../src/objectives/coverage/counted-sets.js';

await snapshots.load();
