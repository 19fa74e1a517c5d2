import type { readFile as ReadFile } from './records/files/read-file.js';

export type { GuessSets, ItemBytes, SetAccelerators, SetsSnapshot } from './core/accelerators.js';
export { Account, type Addition, type Ranked } from './core/account.js';
export { curveOf, type CurvePoint } from './core/curve.js';
export type { Level } from './core/curve/goals.js';
export type { Assignment, DemandEntry, DemandRecord, DemandView, Served } from './core/demand.js';
export { readElement, type Element } from './core/element.js';
export { Engine, type ElementRecord, type EngineOptions, type Review } from './core/engine.js';
export { RecordError, StreamcoverError, UsageError, type RecordErrorCode } from './core/errors.js';
export { OutOfMemoryError } from './core/memory/watch.js';
export { multiPassCover, type MultiPassSolution, type Pass } from './core/paper/multi-pass-cover.js';
export type { Demands, Incidence, Objective, Selection, SetFamily } from './core/objective.js';
export type { PayloadKind } from './core/payload-kind.js';
export type { MaximizerName, Mode, Problem, ProblemOptions } from './core/problem.js';
export type { BicriteriaAnswer, PartProgress, Solution, Status } from './core/solution.js';
export type { EngineState, GuessSummary, StateChanges, StoredElement } from './core/state/types.js';
export { coverage, type Amounts, type CoverageOptions, type Items, type NeedOptions } from './objectives/coverage.js';
export { cut, type Edges } from './objectives/cut.js';
export { checkObjective, ObjectiveCheckError, type CheckedProperty, type CheckOptions } from './objectives/check.js';
export { defineObjective, type IncrementalSet, type ObjectiveDescription } from './objectives/define.js';
export { diverseCoverage, type DiverseCoverageOptions } from './objectives/diverse-coverage.js';
export { facilityLocation, type FacilityLocationOptions } from './objectives/facility-location.js';
export { features, type Features, type FeaturesOptions } from './objectives/features.js';
export { intervals, type Interval, type IntervalsOptions } from './objectives/intervals.js';
export { logDet, type LogDetOptions } from './objectives/log-det.js';
export { radius, type Point, type RadiusOptions, type NearOptions, type Reference } from './objectives/radius.js';
export type { Vector } from './objectives/vectors/read-vector.js';
export type { FileSummary, ReadFileOptions } from './records/files/read-file.js';

/** Hands on each element of a file, read as `solve` reads it. The readers load at the first call. */
export const readFile: typeof ReadFile = async (...args) =>
  (await import('./records/files/read-file.js')).readFile(...args);
