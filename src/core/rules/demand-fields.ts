// Which part each item or point of the demand is in, for `targetPer`.
import { tableOf } from '../demand-table.js';
import type { DemandEntry, DemandRecord } from '../demand.js';
import type { DemandTable, Objective } from '../objective.js';
import type { Problem } from '../problem.js';
import { readLabel, valueIn } from './fields.js';
import { checkLikeGiven } from './options.js';

const rawIn = (record: object, field: string): unknown =>
  valueIn(record, field) ?? (record as Pick<DemandEntry, 'fields'>).fields?.[field];

/** Checks a record of the demand, or throws a RecordError. An entry reads to itself. */
export function readDemand(
  problem: Pick<Problem, 'objective' | 'targetPer' | 'given'>,
  record: DemandRecord,
): DemandEntry {
  const { objective, targetPer } = problem;
  const entry = tableOf(objective).read(record);
  checkLikeGiven(problem, entry.point ?? entry.vector);
  if (targetPer === undefined) return entry;
  return { ...entry, fields: { [targetPer]: readLabel(rawIn(record, targetPer), targetPer) } };
}

/** The same objective, whose entries have the further fields of these records, by id. */
export function withDemandRecords<Kind extends Objective>(objective: Kind, records: ReadonlyMap<string, object>): Kind {
  const table = { ...tableOf(objective), records: () => records };
  return { ...objective, demand: { ...objective.demand, table } };
}

/** Null if the entry has no such value, and undefined if it came before that field was asked for. */
export function labelOf(
  table: DemandTable,
  { id, fields }: Pick<DemandEntry, 'id' | 'fields'>,
  field: string,
): string | null | undefined {
  if (fields?.[field] !== undefined) return fields[field];
  const record = table.records?.().get(id);
  return record && readLabel(rawIn(record, field), field);
}
