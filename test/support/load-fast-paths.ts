// The product loads these in the background, and uses plain code until they have come. Unit files share their modules,
// so a test would meet a fast path only if an earlier file had asked for it. Loaded first, they start at a fixed record.
import { snapshots } from '../../src/objectives/coverage/counted-sets.js';
import { stencils } from '../../src/records/messages/json/stencil/cutter.js';

await Promise.all([stencils.load(), snapshots.load()]);
