// `where` and the rules' fields in one reading of a file, be it the input or a file of the demand.
import { UsageError } from '../../core/errors.js';
import { FieldWatch } from '../fields/field-watch.js';
import { type RecordRules, RuleFields } from '../fields/rule-fields.js';
import { Where, type WhereOption } from '../fields/where.js';

export interface SieveOptions {
  /** Only the records that match are read. */
  where?: WhereOption;
  /** What is read carries the fields that these rules name. */
  rules?: RecordRules;
}

/** Undefined if the settings read no field. */
export function sieveOf(options: SieveOptions): FieldWatch | undefined {
  const [where, rules] = [Where.of(options.where), RuleFields.of(options.rules)];
  return (where ?? rules) && new FieldWatch(where, rules);
}

export const askedFields = (options: SieveOptions): string[] =>
  sieveOf(options)?.fields.map(({ path }) => path.text) ?? [];

/** Once every record was seen. Throws a UsageError if a field is in none, or if none counts. */
export function endSifting(sieve: FieldWatch | undefined, name: string, note: (text: string) => void): void {
  const fault = sieve?.fault(`of ${name}`);
  if (fault) throw new UsageError(fault);
  for (const text of sieve?.notes() ?? []) note(text);
}
