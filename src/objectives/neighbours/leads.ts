// A position's lead is its coordinates along a few axes, and then the length of the rest. Two leads are never further
// apart than their positions, so short leads rule most pairs out.
import { squaredLengthOf } from '../vectors/rough-rows.js';
import { fixRows } from '../vectors/row-sums.js';
import { createRoutines } from '../vectors/simd.js';
import { principalAxes } from './principal-axes.js';

/** Below this many positions for each dimension, finding the axes takes longer than they save. */
const LEAST_PER_DIMENSION = 24;
const SAMPLE = 2048;
/** The pairs among this many try out each width. */
const TRIAL = 256;
const STEP = 8;
const WIDEST = 160;
/** A pair that its leads let through costs as much as this many numbers of a lead, and twice its own besides. */
const SECOND_LOOK = 1000;
/** Positions drift, so the axes are found afresh after this many further tables. */
const REUSES = 30;

export interface Leads {
  readonly width: number;
  /** The result lasts until the next call. */
  of(position: Float64Array): Float64Array;
}

function leadsAlong(axes: Float64Array, dimensions: number): Leads {
  const count = axes.length / dimensions;
  const project = fixRows('product', axes, dimensions);
  const lead = new Float64Array(count + 1);
  return {
    width: lead.length,
    of(position) {
      project(position, lead);
      lead[count] = Math.sqrt(Math.max(0, squaredLengthOf(position) - squaredLengthOf(lead, 0, count)));
      return lead;
    },
  };
}

/** For leads of `STEP` numbers, twice that and so on: the share of these pairs that are not ruled out. */
function sharesLeft(trial: readonly Float64Array[], widest: Leads, reach: number): Float64Array {
  const leads = trial.map((position) => widest.of(position).slice());
  const shares = new Float64Array(widest.width / STEP);
  const rests = leads.map((lead) => shares.map((_, step) => Math.sqrt(squaredLengthOf(lead, (step + 1) * STEP - 1))));
  for (let a = 0; a < leads.length; a++) {
    for (let b = 0; b < a; b++) {
      for (let step = 0, i = 0, squared = 0; step < shares.length; step++) {
        for (; i < (step + 1) * STEP - 1; i++) squared += (leads[a]![i]! - leads[b]![i]!) ** 2;
        if (squared + (rests[a]![step]! - rests[b]![step]!) ** 2 > reach * reach) break;
        shares[step]! += 2 / (leads.length * (leads.length - 1));
      }
    }
  }
  return shares;
}

type PositionAt = (row: number) => Float64Array;

const unturned = (dimensions: number): Leads => ({ width: dimensions, of: (position) => position });

function quickestLeads(count: number, dimensions: number, reach: number, positionAt: PositionAt): Leads {
  const widest = Math.min(WIDEST, Math.floor(dimensions / 2 / STEP) * STEP);
  const routines = widest > 0 && createRoutines();
  if (!routines) return unturned(dimensions);
  const spread = (size: number, shift: number): Float64Array[] =>
    Array.from({ length: size }, (_, at) => positionAt(Math.floor(((at + shift) * count) / size)).slice());
  const axes = principalAxes(spread(SAMPLE, 0), widest - 1, routines);
  const shares = sharesLeft(spread(TRIAL, 0.45), leadsAlong(axes, dimensions), reach);
  const secondLook = SECOND_LOOK + 2 * dimensions;
  const costs = shares.map((share, step) => (step + 1) * STEP + share * secondLook);
  const least = Math.min(...costs);
  if (least >= dimensions) return unturned(dimensions);
  return leadsAlong(axes.subarray(0, ((costs.indexOf(least) + 1) * STEP - 1) * dimensions), dimensions);
}

/** No answer depends on the choice of leads, so one serves a demand through many changes. */
export class LeadChooser {
  private latest: { leads: Leads; dimensions: number; usesLeft: number } | undefined;

  /** They may be the positions themselves. */
  leadsFor(count: number, dimensions: number, reach: number, positionAt: PositionAt): Leads {
    if (count < Math.max(SAMPLE, LEAST_PER_DIMENSION * dimensions)) return unturned(dimensions);
    if (this.latest?.dimensions !== dimensions || this.latest.usesLeft-- === 0) {
      this.latest = { leads: quickestLeads(count, dimensions, reach, positionAt), dimensions, usesLeft: REUSES };
    }
    return this.latest.leads;
  }
}
